from collections import Counter
from dataclasses import fields
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sqpl
from sqpl._engines.search.search import luby
from sqpl._engines.search.settings import SCHEMES, Settings
from sqpl._formula.pcnf import Pcnf
from tests.engines.search.support import checked_run, mixed, mixed_formulas

CHOICES = {
    field.name: field.metadata["choices"] or (False, True)
    for field in fields(Settings)
    if field.metadata
}
COMBINATIONS = [dict(zip(CHOICES, values, strict=True)) for values in product(*CHOICES.values())]
ALLOWED = [
    c
    for c in COMBINATIONS
    if c["dependencies"] == "prefix" or not (c["long_distance"] or c["dual"])
]


@given(mixed_formulas(), st.lists(st.sampled_from(ALLOWED), min_size=3, max_size=3))
def test_agrees_with_brute_force(formula, combinations):
    for switches, certify in product(combinations, (False, True)):
        checked_run(formula, certify, **switches)


def test_every_allowed_combination_of_switches_and_every_technique_is_used():
    totals = Counter()
    for seed, switches in enumerate(ALLOWED):
        formula = mixed(seed)
        for certify in (False, True):
            figures = checked_run(formula, certify, **switches)
            totals.update(figures)
            for switch, figure in [
                ("long_distance", "merges"),
                ("dependency_learning", "dependencies"),
                ("pure_literals", "pure"),
                ("restarts", "restarts"),
                ("deletion", "deletions"),
            ]:
                assert switches[switch] or not figures.get(figure)
    assert all(totals.values()), totals


@given(mixed_formulas(), st.sampled_from(SCHEMES[1:]), st.integers(1, 9), st.integers(0, 3))
def test_coarser_schemes_and_fewer_blocked_clauses(formula, scheme, classes, partners):
    limits = {"scheme_classes": classes, "blocked_partners": partners}
    checked_run(formula, False, dependencies=scheme, **limits)


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize(
    "formula",
    [
        pytest.param(Pcnf.of([0, 1, 2], [[1, 2], [-1, -2]]), id="term needs repair"),
        pytest.param(Pcnf.of([0, 0, 0], [[1, 2], [-1, 2], [1, -2]]), id="first move needs repair"),
        pytest.param(
            Pcnf.of([0, 0, 0, 1, 2], [[1, 3], [-1, 2, -3], [-2, 3, 4], [-2, -4]]),
            id="reduction of a given clause",
        ),
    ],
)
def test_traps(formula, certify):
    for switches in ALLOWED[::5]:
        checked_run(formula, certify, **switches)


@pytest.mark.parametrize("scheme", SCHEMES[1:])
def test_long_distance_with_a_scheme_is_refused(scheme):
    options = {"search.dependencies": scheme, "search.long-distance": "on"}
    with pytest.raises(ValueError, match="sound"):
        sqpl.solve(sqpl.Formula([("e", [1])], [[1]]), engine="search", options=options)
    assert not Settings(dependencies=scheme).merges
    assert Settings().merges


def test_luby():
    assert [luby(index) for index in range(1, 16)] == [1, 1, 2, 1, 1, 2, 4] * 2 + [8]
