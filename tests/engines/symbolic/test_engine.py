from dataclasses import replace
from itertools import combinations, pairwise
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sqpl._bdd.builder import BddBuilder
from sqpl._bdd.packages import new_forest
from sqpl._engines.lazy.engine import solve as solve_lazily
from sqpl._engines.lazy.settings import Settings as LazySettings
from sqpl._engines.symbolic import classes
from sqpl._engines.symbolic.decomposition import decomposition_order
from sqpl._engines.symbolic.engine import _Prenex, solve
from sqpl._engines.symbolic.quantification import quantify
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.task import Stats
from sqpl._structure.recovered import RecoveredCircuit
from tests.engines.symbolic.paths import (
    CLASSES,
    COPYING_PATHS,
    OTHER_PATHS,
    PATHS,
    RULES,
    SPLITS,
    every_union_huge,
)
from tests.oracle import assert_right, run_engine
from tests.strategies import formulas, random_formula


@pytest.mark.parametrize("path", PATHS)
@given(formulas(13), st.booleans())
def test_agrees_with_brute_force(path, formula, certify):
    verdict = run_engine(solve, PATHS[path], formula, certify)
    assert_right(formula, verdict)
    assert verdict.certified or not (certify and verdict.value)


@pytest.mark.parametrize("path", PATHS)
@given(formulas(13))
def test_reversible_steps_give_herbrand_functions(path, formula):
    settings = replace(PATHS[path], reversible=True)
    verdict = run_engine(solve, settings, formula, True)
    assert_right(formula, verdict)
    assert verdict.certified or not (settings.expansion and settings.class_steps)


@given(formulas(13), st.sampled_from(OTHER_PATHS), st.booleans())
def test_other_paths_agree_with_brute_force(formula, path, certify):
    assert_right(formula, run_engine(solve, path, formula, certify))


def test_copies_agree_with_brute_force():
    stats = Stats()

    @given(st.integers(0, 2**32).map(Random), st.sampled_from(COPYING_PATHS), st.booleans())
    def check(random, path, certify):
        levels = [0, *sorted(random.choices([random.randint(0, 1), 1, 2, 3, 4, 4], k=11)), 4, 4]
        inner = [v for v in range(1, 14) if levels[v] % 2 == 0]
        clauses = []
        for _ in range(random.randint(10, 24)):
            variables = {*random.sample(inner, 2), *random.sample(range(1, 14), 3)}
            clauses.append([random.choice([v, -v]) for v in variables])
        formula = Pcnf.of(levels, clauses)
        verdict = run_engine(solve, path, formula, certify, stats=stats)
        assert_right(formula, verdict)
        assert verdict.certified or not (certify and verdict.value)

    check()
    assert stats.get("copying", "applied") > 10


@given(formulas(6), formulas(6), st.booleans())
def test_parts_agree_with_brute_force(first, second, certify):
    shift = first.variable_count
    moved = [[x + shift if x > 0 else x - shift for x in clause] for clause in second.clauses()]
    formula = Pcnf.of([*first.levels, *second.levels[1:]], first.clauses() + moved)
    path = replace(PATHS["default"], fewest_part_clauses=1)
    assert_right(formula, run_engine(solve, path, formula, certify))


@pytest.mark.parametrize("outer", [[], [0] * 4], ids=["answers", "points and answers"])
def test_guessed_functions_agree_with_brute_force(outer):
    stats = Stats()

    @given(st.integers(0, 2**32).map(Random), st.booleans(), st.booleans())
    def check(random, reversible, has_choices):
        levels = [0, *outer, *[1] * 5, *[2] * 2 * (has_choices or not outer)]
        circuit = Aig(len(levels) - 1)
        literals = list(range(2, 2 * len(levels)))
        for _ in range(8):
            literals.append(circuit.ite(*random.sample(literals, 3)))
        formula = Circuit(np.array(levels), circuit, circuit.any_of(literals[-2:]))
        with patch.object(classes, "_SAMPLES_BEFORE_GUESSING", 1):
            path = replace(CLASSES, reversible=reversible)
            verdict = run_engine(solve, path, formula, True, stats=stats)
        assert_right(formula, verdict)
        assert verdict.certified or not (verdict.value or reversible)

    check()
    assert stats.get("classes", "guesses") > 3


@pytest.mark.parametrize("value", [False, True])
def test_a_guess_copies_a_word(value):
    """Constants would take a sample for each of the word's values."""
    circuit = Aig(40)
    differs = circuit.any_of([circuit.xor(2 * v, 2 * v + 40) for v in range(1, 21)])
    levels = np.array([0, *[value] * 20, *[value + 1] * 20])
    stats, formula = Stats(), Circuit(levels, circuit, circuit.ite(differs, 1 - value, +value))
    path = replace(CLASSES, class_steps=10**7, elimination=False, turns=1)
    assert run_engine(solve, path, formula, stats=stats).value is value
    assert stats.get("decided by", "classes") and stats.get("classes", "samples") < 50


@pytest.mark.parametrize(("widest", "method"), [(80, "decomposition"), (0, "classes")])
def test_small_diagrams_and_a_few_samples_come_before_the_rules(widest, method):
    # The existential 14 cannot be both the first and the second of 13 universals.
    copies = [[sign * 14, -sign * universal] for universal in (1, 2) for sign in (1, -1)]
    formula = Pcnf.of([0, *[1] * 13, 2], [*copies, list(range(3, 15))])
    stats = Stats()
    path = replace(PATHS["default"], widest_bag=widest)
    assert_right(formula, run_engine(solve, path, formula, stats=stats))
    assert stats.get("decided by", method)
    assert "size after rules" not in stats.rows


def test_sat_goes_on_after_each_pause():
    # Six pigeons do not fit into five holes.
    pigeons = [list(range(5 * pigeon + 1, 5 * pigeon + 6)) for pigeon in range(6)]
    holes = [[-a, -b] for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    path = replace(RULES, rules=False, medium_ground=1, sat_conflicts=1)
    stats = Stats()
    assert not run_engine(solve, path, Pcnf.of([0] * 31, pigeons + holes), stats=stats).value
    assert stats.get("sat", "calls") > 1


@pytest.mark.parametrize(
    ("path", "method"),
    [
        ("default", "expansion"),
        ("no expansion", "rules"),
        ("splits without rules", "splits"),
        ("splits and bounds", "bounds"),
        ("classes", "classes"),
        ("direct quantification", "quantification"),
    ],
)
def test_each_path_reaches_its_method(path, method):
    stats = Stats()
    for seed in range(100):
        run_engine(solve, PATHS[path], random_formula(Random(seed)), stats=stats)
    assert stats.get("decided by", method) > 3


@given(formulas(13), st.booleans())
def test_a_tree_decomposition_decides(formula, gates):
    original = _Prenex._quantify

    def only_by_decomposition(self, name, circuit, *rest, **more):
        is_wanted = name == "decomposition" and (circuit is self._circuit) == gates
        return original(self, name, circuit, *rest, **more) if is_wanted else None

    stats = Stats()
    with patch.object(_Prenex, "_quantify", only_by_decomposition):
        verdict = run_engine(solve, PATHS["direct quantification"], formula, stats=stats)
    assert_right(formula, verdict)
    assert not stats.get("decided by", "splits")


@given(formulas(13))
def test_products_that_absorb_conjuncts(formula):
    def solve_absorbing(formula, task, _):
        circuit = RecoveredCircuit.behind(formula, Aig(formula.variable_count))
        forest = new_forest(list(range(1, formula.variable_count + 1)))
        return quantify(formula, circuit, BddBuilder(forest, 10**6, 10**6, Stats()), True, True)

    verdict = run_engine(solve_absorbing, None, formula, True)
    assert_right(formula, verdict)
    assert verdict.certified


@given(formulas(11), st.sampled_from(list(PATHS)), st.booleans())
def test_separated_clauses(formula, path, reversible):
    with every_union_huge():
        verdict = run_engine(solve, replace(PATHS[path], reversible=reversible), formula, True)
    assert_right(formula, verdict)


def test_a_union_of_many_cubes_is_not_built():
    random, universals = Random(0), range(1, 201)
    cubes = [[random.choice([u, -u]) for u in random.sample(universals, 6)] for _ in range(300)]
    clauses = [[*cube, 201] for cube in cubes] + [[-201, 202], [-201, -202]]
    formula = Pcnf.of([0, *[1] * 200, 2, 2], clauses)
    stats = Stats()
    path = replace(PATHS["default"], early_turn=False)
    assert not run_engine(solve, path, formula, stats=stats).value
    assert stats.get("size at first", "clauses") > 600


def test_a_shuffled_path_has_width_one():
    names = Random(0).sample(range(1, 51), 50)
    formula = Pcnf.of([0] * 51, map(list, pairwise(names)))
    order, width = decomposition_order(formula, 5)
    assert (sorted(order), width) == (sorted(names), 1)
    assert decomposition_order(formula, 0) is None


@given(formulas(13), st.booleans(), st.sampled_from([0, 2000, 10**6]), st.booleans())
def test_another_engine_can_take_over(formula, certify, steps, reversible):
    def rest(left, certify):
        return run_engine(solve_lazily, LazySettings(), left, certify)

    settings = replace(SPLITS, hand_over=True, most_steps=steps, elimination=steps == 2000)
    verdict = run_engine(
        solve, replace(settings, reversible=reversible), formula, certify, rest=rest
    )
    assert_right(formula, verdict)
    assert verdict.certified or not (certify and verdict.value)


def test_projection_makes_units_clash():
    formula = Pcnf.of([0, 0, 1], [[1, 2], [-1, -2]])
    assert not run_engine(solve, SPLITS, formula).value


def test_backjumping_skips_decisions_that_do_not_matter():
    # Variables 1 to 6 are decided first, for their many clauses, but only 7 and 8 clash.
    busy = [[a, -b] for a in range(1, 7) for b in range(1, 7) if a != b] + [[-1, -2, 7]]
    clash = [[7, 8], [7, -8], [-7, 8], [-7, -8]]
    stats = Stats()
    settings = replace(SPLITS, most_steps=0, narrow_gates=False)
    assert not run_engine(solve, settings, Pcnf.of([0] * 9, busy + clash), stats=stats).value
    assert stats.get("split", "backjumps") > 0
