import pytest
from hypothesis import given

import sqpl
from sqpl._checker.diagrams import by_prefix
from sqpl._formula.aig import Aig
from sqpl._steps.functions import Functions
from tests.checker.support import SEARCHES, always_wins, certified, damaged, judge_of, only, randoms
from tests.strategies import circuits, formulas

COPY = sqpl.Formula([("a", [1]), ("e", [2]), ("a", [3]), ("e", [4])], [[1, -2], [-1, 2], [3, 4]])


@pytest.mark.parametrize("search", SEARCHES)
@given(formulas(9) | circuits(8), randoms)
def test_accepts_a_mutant_exactly_if_it_still_wins(search, qbf, random):
    formula, certificate = certified(qbf)
    mutant = damaged(qbf, certificate, random)
    with only(search):
        assert sqpl.check(formula, certificate)
        finding = sqpl.check(formula, mutant)
    assert finding.valid == always_wins(qbf, mutant)
    if not finding:
        assert not judge_of(qbf, mutant)(finding.counterexample)


@pytest.mark.parametrize(
    ("value", "inputs", "outputs", "reason"),
    [
        (True, (1, 3), {2: 4, 4: 1}, "variable 2 reads the later variable 3"),
        (True, (1, 3), {2: 2}, "variable 4 has no function"),
        (True, (1, 4), {2: 2, 4: 1}, "variable 4 is existential"),
        (True, (1,), {2: 2, 4: 1, 3: 1}, "variable 3 is universal"),
        (True, (1, 7), {2: 2, 4: 1}, "input 7 is not a variable"),
        (False, (1, 3), {2: 2, 4: 1}, "variable 1 is universal"),
        (False, (2, 4), {1: 3, 3: 0}, "variable 1 reads the later variable 2"),
        (True, (1,), {2: 2, 4: 0}, "clause 3 (3 4) is false"),
        (False, (), {1: 0, 3: 0}, "every clause is true"),
    ],
)
def test_says_why_a_certificate_is_invalid(value, inputs, outputs, reason):
    finding = sqpl.check(
        COPY, sqpl.Certificate(Functions(value, Aig(len(inputs)), inputs, outputs))
    )
    assert not finding
    assert reason in finding.reason


def test_diagrams_test_an_address_before_its_data_even_if_those_have_more_readers():
    aig, data = Aig(6), [2, 4, 6, 8]
    cases = [aig.conjoin(10 + low, 12 + high) for low in (0, 1) for high in (0, 1)]
    rotations = [data[shift:] + data[:shift] for shift in range(4)]
    outputs = [aig.any_of(map(aig.conjoin, cases, each)) for each in rotations]
    goal = aig.all_of(map(aig.disjoin, outputs, data))
    assert set(by_prefix(aig, goal, [0] * 7)[:2]) == {5, 6}
    assert set(by_prefix(aig, goal, [0, 0, 0, 0, 0, 2, 2])[:4]) == {1, 2, 3, 4}


def test_an_empty_clause_beats_any_skolem_functions():
    formula = sqpl.Formula([], [[]])
    assert not sqpl.check(formula, sqpl.Certificate(Functions(True, Aig(0), (), {})))
    assert sqpl.check(formula, sqpl.Certificate(Functions(False, Aig(0), (), {})))
