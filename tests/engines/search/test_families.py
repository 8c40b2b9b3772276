"""What each technique saves, in steps."""

import pytest

import sqpl
from sqpl._applications.families import equality, kbkf, ladder
from sqpl._formula.pcnf import Pcnf
from tests.engines.search.support import checked_run, steps


def copies(n):
    """Return ∀u₁…uₙ ∃e₁…eₙ. uᵢ ↔ eᵢ, which has 2ⁿ terms."""
    clauses = [[sign * u, -sign * (n + u)] for u in range(1, n + 1) for sign in (1, -1)]
    return Pcnf.of([0] + [1] * n + [2] * n, clauses)


@pytest.mark.parametrize("family", [kbkf, equality])
def test_long_distance_resolution_is_polynomial_where_q_resolution_is_not(family):
    merging = [steps(family(n)._document.pcnf, False, long_distance=True) for n in (10, 20, 40)]
    assert merging[1] <= 5 * merging[0]
    assert merging[2] <= 5 * merging[1]
    assert steps(family(10)._document.pcnf, False, long_distance=False) >= 2**9 > merging[0]


@pytest.mark.parametrize("family", [kbkf, equality, ladder])
def test_certificates_of_long_distance_proofs(family):
    formula = family(20)
    result = sqpl.solve(formula, engine="search", certificate=True, jobs=1)
    assert result.value is False
    assert sqpl.check(formula, result.certificate)


def test_blocked_clauses_shrink_terms():
    assert steps(copies(8), True, blocked_clauses=True) == 1
    assert steps(copies(8), True, blocked_clauses=False) >= 2**8


@pytest.mark.parametrize(
    "switches",
    [{"dependencies": "tree"}, {"dependencies": "standard"}, {"dependency_learning": True}],
)
def test_independent_existentials_need_not_wait(switches):
    contradiction = [[a, b] for a in (13, -13) for b in (14, -14)]
    formula = Pcnf.of([*copies(6).levels, 2, 2], copies(6).clauses() + contradiction)
    assert checked_run(formula, False)["decisions"] > 6
    assert checked_run(formula, False, **switches)["decisions"] == 1
