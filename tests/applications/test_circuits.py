import io
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._applications.circuits import Counterfactual, chain, dual_parity, tic_tac_toe
from sqpl._formats.conversion import Conversion

LINES = [{0, 1, 2}, {3, 4, 5}, {6, 7, 8}, {0, 3, 6}, {1, 4, 7}, {2, 5, 8}, {0, 4, 8}, {2, 4, 6}]


def steps(formula, dual):
    result = sqpl.solve(formula, engine="search", options={"search.dual": dual})
    assert result.value
    rows = [row for name, row in result.stats.items() if name.endswith("search")]
    return sum(row.get("conflicts", 0) + row.get("solutions", 0) for row in rows)


def as_clauses(formula):
    return sqpl.read(io.BytesIO(b"".join(Conversion(format="qdimacs").rendered(formula._document))))


@pytest.mark.parametrize("family", [chain, dual_parity])
@pytest.mark.parametrize("form", [lambda formula: formula, as_clauses], ids=["circuit", "clauses"])
def test_dual_propagation_takes_polynomially_many_steps(family, form):
    assert 0 < steps(form(family(80)), True) <= 8 * steps(form(family(40)), True)


def test_without_it_dual_parity_takes_exponentially_many():
    assert steps(as_clauses(dual_parity(12)), False) > 30 * steps(as_clauses(dual_parity(6)), False)


@pytest.mark.parametrize(("goal", "side"), [("draw", 0), ("win", 1)])
def test_the_tic_tac_toe_strategies_never_lose(goal, side):
    certificate = sqpl.solve(tic_tac_toe(3, goal), certificate=True).certificate
    assert certificate.value == (goal == "draw")
    column = {name: index for index, name in enumerate(certificate.inputs)}
    output = {name: index for index, name in enumerate(certificate.outputs)}
    games, ended = [[]], 0
    for turn in range(9):
        names = [f"{'xo'[turn % 2]}{turn + 1}_{cell + 1}" for cell in range(9)]
        if turn % 2 != side:
            games = [[*game, cell] for game in games for cell in range(9) if cell not in game]
        else:
            plays = np.zeros((len(games), len(column)), dtype=bool)
            for row, game in enumerate(games):
                for t in range(1 - side, turn, 2):
                    plays[row, column[f"{'xo'[t % 2]}{t + 1}_{game[t] + 1}"]] = True
            answers = certificate.evaluate_many(plays)[:, [output[name] for name in names]]
            for game, answer in zip(games, answers, strict=True):
                [cell] = np.flatnonzero(answer).tolist()
                assert cell not in game
                game.append(cell)
        won = [any(line <= set(game[turn % 2 :: 2]) for line in LINES) for game in games]
        assert turn % 2 == side or not any(won)
        games = [game for game, over in zip(games, won, strict=True) if not over]
        ended += sum(won)
    assert ended + len(games) >= 48


def holds(problem, theory, premises):
    worlds = list(product([False, True], repeat=problem.atoms))

    def models(formulas):
        clauses = [clause for formula in formulas for clause in formula]
        return {w for w in worlds if all(any(w[abs(x) - 1] == (x > 0) for x in c) for c in clauses)}

    premise, *rest = premises
    kept = [
        frozenset(i for i, member in enumerate(theory) if world in models([member]))
        for world in models([premise])
    ]
    maximal = {subset for subset in kept if not any(subset < other for other in kept)}
    revised = [[*(theory[i] for i in subset), premise] for subset in maximal]
    if rest:
        return not any(holds(problem, revision, rest) for revision in revised)
    return all(models(revision) <= models([problem.conclusion]) for revision in revised)


@settings(max_examples=30)
@given(st.integers(2, 4), st.integers(1, 3), st.integers(0, 10**6))
def test_counterfactuals_have_their_meaning(atoms, depth, seed):
    problem = Counterfactual.random(atoms, depth, seed)
    result = sqpl.solve(problem.formula(), engine="nested", verify=True)
    assert result.value == holds(problem, problem.theory, problem.premises)
