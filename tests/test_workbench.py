"""Copies, splits and a user's own changes never give a wrong value or an invalid certificate."""

import copy
import runpy
from pathlib import Path
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

import sqpl
from sqpl._formula.pcnf import Pcnf
from tests.oracle import truth
from tests.strategies import circuits, formulas
from tests.test_skolemize import PAPER, public

ROOT = Path(__file__).parents[1]
EXAMPLE = runpy.run_path(str(ROOT / "examples" / "decide.py"))
randoms = st.integers(0, 2**32).map(Random)
COPY = sqpl.Formula([("a", [1]), ("e", [2, 3])], [[1, -2], [-1, 2], [2, 3]])


def assert_certified(formula, symbolic, value):
    certificate = symbolic.certificate()
    assert (symbolic.value, certificate.value) == (value, value)
    assert sqpl.check(formula, certificate).valid


def some_values(random, variables, most):
    chosen = random.sample(list(variables), random.randint(0, min(most, len(variables))))
    return {variable: random.random() < 0.5 for variable in chosen}


def meddle(symbolic, random):
    """Add a clause or make an assignment, which need not keep the truth value."""
    if dependencies := symbolic.dependencies:
        variable = random.choice(list(dependencies))
        where = some_values(random, dependencies[variable], 3)
        if random.random() < 0.5:
            symbolic.assign(variable, random.random() < 0.5, where)
        else:
            symbolic.add_clause({variable: True} | some_values(random, dependencies, 2), where)


def searched(symbolic, random, depth, meddles=False):
    """Decide a formula by a random mixture of rules, copies, splits and expansion."""
    for rule in random.choices(symbolic.RULES, k=random.choice([0, 0, 1, 2])):
        symbolic.apply(rule)
    if meddles and random.random() < 0.4:
        meddle(symbolic, random)
    if not depth:
        with Solver(bootstrap_with=symbolic.ground_cnf()) as solver:
            return symbolic.expand(
                solver.get_model() if random.random() < 0.5 and solver.solve() else None
            )
    seen = list(map(set, symbolic.dependencies.values()))
    shared = sorted(set.intersection(*seen), key=str) if seen else []
    join, branches = symbolic.split(
        random.choice([None, *shared, *list(symbolic.dependencies)[:1]])
    )
    return join(
        searched(random.choice([b, b.copy()]), random, depth - 1, meddles) for b in branches
    )


@given(formulas(9) | circuits(5), randoms)
def test_branches_join_to_the_value_and_a_certificate(inner, random):
    formula, value = public(inner), truth(inner)
    symbolic = sqpl.skolemize(formula, narrow=random.random() < 0.5)
    assert searched(symbolic, random, depth=3) == value
    assert_certified(formula, symbolic, value)


@given(randoms)
def test_copies_can_be_split_and_certified(random):
    levels = [0, *sorted(random.choices([0, 1, 2, 3, 4], k=6)), 4, 4, 4]
    inner = [v for v in range(1, 10) if levels[v] % 2 == 0]
    picks = [{*random.sample(inner, 2), *random.sample(range(1, 10), 2)} for _ in range(14)]
    inner = Pcnf.of(levels, [[random.choice([v, -v]) for v in pick] for pick in picks])
    formula, value = public(inner), truth(inner)
    symbolic = sqpl.skolemize(formula, narrow=random.random() < 0.5)
    with patch.object(sqpl.SymbolicFormula, "RULES", ("copying", "covered clauses", "units")):
        symbolic.apply("copying")
        assert searched(symbolic, random, depth=2) == value
    assert_certified(formula, symbolic, value)


def test_copying_says_which_case_gets_which_copies():
    symbolic = sqpl.skolemize(COPY)
    before = symbolic.copy()
    assert list(map(repr, symbolic.apply("copying").findings)) == [
        "where ¬1: this case of the innermost block keeps 2,3",
        "where 1: this case of the innermost block has 4,5 for 2,3",
    ]
    assert repr(symbolic.clauses) == "[[2,3], [¬2], [4,5], [4]]"
    assert symbolic.apply("units", 4) and symbolic.expand()
    assert_certified(COPY, symbolic, True)
    with pytest.raises(ValueError, match="4 is not a variable"):
        before.assign(4, True)


@pytest.mark.parametrize("narrowed", [False, True])
def test_copying_keeps_the_value_of_a_changed_formula(narrowed):
    """Once 3 has ceased to see 2, it cannot equal 4. Its copies could."""
    clauses = [[2, -4], [-2, 4], [1, 3, 5], [1, -3, -5], [-1, 3, -5], [-1, -3, 5]]
    symbolic = sqpl.skolemize(sqpl.Formula([("a", [1, 2]), ("e", [3, 4, 5])], clauses))
    if narrowed:
        symbolic.apply("dependencies")
    for value in False, True:
        symbolic.add_clause({3: value, 4: not value})
    assert symbolic.copy().expand() != narrowed
    copied = symbolic.apply("copying")
    assert symbolic.expand() != narrowed
    assert bool(copied) != narrowed


def test_dependency_sets_are_not_copied():
    formula = sqpl.Formula([("a", [1, 2])], [[1, 3, 4], [2, -3, -4]], dependencies={3: [1], 4: [2]})
    assert sqpl.skolemize(formula).apply("copying") is None


def test_equal_gates_are_found_only_in_the_clauses_as_they_were_skolemized():
    gates = [clause for g in (3, 4) for clause in ([-g, 1], [-g, 2], [g, -1, -2])]
    formula = sqpl.Formula([("a", [1]), ("e", [2, 3, 4, 5])], [*gates, [3, 5], [-4, -5]])
    symbolic, changed = sqpl.skolemize(formula), sqpl.skolemize(formula)
    step = symbolic.step()
    [finding] = step.findings
    assert (finding.kind, {*finding.literals, *finding.others}) == ("repeated", {3, 4})
    assert repr(sorted(map(repr, step.added))) == "['[3,¬4]', '[¬3,4]']"
    assert changed.apply("elimination", 3) and changed.apply("equal gates") is None


def test_a_covered_clause_is_named():
    symbolic = sqpl.skolemize(sqpl.Formula([("a", [1]), ("e", [2, 3])], [[1, 2, 3], [-2, -3]]))
    [finding] = symbolic.apply("covered clauses", 2).findings[:1]
    assert (finding.kind, finding.literals) == ("covered", {2: True, 3: True})
    assert repr(finding.scenario) == "¬1"


@given(formulas(9), randoms)
def test_changes_in_branches_never_mislead_the_whole(inner, random):
    formula, value = public(inner), truth(inner)
    symbolic = sqpl.skolemize(formula)
    join, branches = symbolic.split()
    found = join([searched(branch, random, depth=2, meddles=True) for branch in branches])
    assert symbolic.value in (None, value) and found <= value
    if found == value:
        assert sqpl.check(formula, symbolic.certificate()).valid
    elif symbolic.value is None:
        with pytest.raises(ValueError, match="the original formula is true"):
            symbolic.certificate()


@given(formulas(8), randoms)
def test_a_change_before_any_rule_is_a_clause_of_the_formula(inner, random):
    symbolic = sqpl.skolemize(public(inner))
    literals = some_values(random, range(1, len(inner.levels)), 3)
    if symbolic.dependencies and random.random() < 0.5:
        variable, seen = random.choice(list(symbolic.dependencies.items()))
        where = some_values(random, seen, 2)
        literals = {variable: random.random() < 0.5} | {u: not value for u, value in where.items()}
        symbolic.assign(variable, literals[variable], where)
    else:
        symbolic.add_clause(literals)
    clause = [variable if value else -variable for variable, value in literals.items()]
    stricter = Pcnf.of(inner.levels.tolist(), [*inner.clauses(), clause])
    while symbolic.step():
        pass
    assert symbolic.expand() == truth(stricter)
    if symbolic.value:
        assert sqpl.check(public(stricter), symbolic.certificate()).valid


@given(formulas(9), randoms)
def test_what_a_rule_says_must_hold_does(inner, random):
    symbolic = sqpl.skolemize(public(inner))
    for rule in random.choices(["units", "equivalences", "probing", "elimination"], k=3):
        before, variables = symbolic.copy(), list(symbolic.dependencies)
        step = symbolic.apply(rule, random.choice(variables)) if variables else None
        for finding in step.findings[:1] if step else ():
            assert str(finding) and finding.scenario
            if finding.kind in ("unit", "failed", "implied", "equal"):
                [(variable, value)] = finding.literals.items()
                point = dict.fromkeys(before.dependencies[variable], False)
                point |= next(iter(finding.scenario))
                before.add_clause({variable: not value}, point)
                if finding.kind == "equal":
                    before.add_clause(finding.others, point)
                assert not before.expand()


@given(formulas(10) | circuits(5), randoms)
def test_the_papers_procedure(inner, random):
    formula, decide = public(inner), EXAMPLE["decide"]
    # All rules together decide most small formulas, and would leave little to split.
    rules = EXAMPLE["SIMPLIFYING"][: random.choice([0, 1, 6])]
    with patch.dict(decide.__globals__, SIMPLIFYING=rules):
        decided = decide(formula, random.choice([0, 30]), patience=random.choice([0, 0, 1, 5]))
    assert_certified(formula, decided, truth(inner))


@pytest.mark.parametrize(("name", "value"), [("kbkf-4", False), ("random-12", True)])
def test_the_papers_procedure_on_files(name, value):
    formula = sqpl.read(ROOT / "data" / f"{name}.qdimacs")
    assert_certified(formula, EXAMPLE["decide"](formula, expandable=0, patience=0), value)


@pytest.mark.parametrize(("sees", "value"), [([1], False), ([1, 2], True)])
def test_splits_keep_to_dependency_sets(sees, value):
    clauses = [[1, -3], [-1, 3], [3, -4], [-3, 4]]
    sets = {3: sees, 4: [2] if len(sees) == 1 else [1], 5: [2]}
    formula = sqpl.Formula([("a", [1, 2])], [*clauses, [5, 2]], dependencies=sets)
    symbolic = sqpl.skolemize(formula, narrow=value)
    assert searched(symbolic, Random(0), depth=6) == symbolic.value == value
    if value:
        assert sqpl.check(formula, symbolic.certificate()).valid
    else:
        with pytest.raises(ValueError, match="no Herbrand functions"):
            symbolic.certificate()


@pytest.mark.parametrize("copied", [sqpl.SymbolicFormula.copy, copy.copy, copy.deepcopy])
def test_a_copy_and_its_original_change_apart(copied):
    original = sqpl.skolemize(COPY)
    clauses, other = original.clauses, copied(original)
    original.assign(2, True)
    assert (original.value, other.value, other.clauses) == (False, None, clauses)
    while other.step():
        pass
    assert_certified(COPY, other, True)
    assert original.value is False


def test_half_of_a_strategy_is_no_certificate():
    symbolic = sqpl.skolemize(COPY)
    clauses = symbolic.clauses
    join, (low, high) = symbolic.split(1)
    assert (join, str(low.assumptions[0])) == (all, "the universal 1 is false in this branch")
    assert low.expand() and symbolic.value is None
    with pytest.raises(ValueError, match="this branch fixes 1"):
        low.certificate()
    high.add_clause({2: False}, {1: False})  # It lies outside this branch.
    assert high.expand() and symbolic.clauses == clauses
    assert_certified(COPY, symbolic, True)


def test_branches_do_not_decide_a_formula_that_has_changed_since():
    symbolic = sqpl.skolemize(COPY)
    _, branches = symbolic.split()
    symbolic.add_clause({3: False})
    assert all(branch.expand() for branch in branches)
    assert symbolic.value is None and not symbolic.expand()


def test_a_variable_that_a_step_has_settled_is_refused():
    symbolic = sqpl.skolemize(COPY)
    symbolic.apply("pure literals", 3)
    with pytest.raises(ValueError, match="an earlier step has settled"):
        symbolic.assign(3, False)


def test_scenarios_are_sets():
    unit, _, wide, _ = (clause.scenario for clause in sqpl.skolemize(PAPER).clauses)
    assert (repr(unit), repr(wide), repr(unit & wide)) == ("1∧¬3", "¬1", "⊥")
    assert unit.projected([1]) == ~wide and not unit & wide
    assert {1: False, 3: True} in wide and unit not in wide
