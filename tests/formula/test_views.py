"""Dependency sets, and their flat arrays, against Python's sets."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.sets import Above, renumbered_sets
from sqpl._formula.views import Views

ORDER = [*range(130, 0, -1)]  # The other 70 universals are below every `e` line.
RANKS = {universal: rank for rank, universal in enumerate(ORDER)}
UNIVERSALS = st.sampled_from([1, 2, 32, 33, 64, 65, 100, 128, 129, 130, 200])
SETS = st.lists(
    st.frozensets(UNIVERSALS)
    | st.sampled_from([1, 2, 3, 66, 130]).map(lambda count: Above(ORDER, RANKS, count)),
    min_size=1,
    max_size=5,
)


@given(SETS, st.lists(UNIVERSALS))
def test_who_reads_whom(sets, universals):
    sets = [*sets, sets[0] | sets[-1], frozenset(range(1, 201))]
    sees = {u: {u} for u in universals} | dict(enumerate(map(set, sets), 201))
    clauses = Pcnf.of([0] + [1] * 200 + [2] * len(sets), [[201, *universals, -202], universals])
    views = Views(Dqbf(clauses, (frozenset(),) * 201 + tuple(sets)))
    for reader, other in product(sees, repeat=2):
        assert views.may_read(reader, other) == (sees[other] <= sees[reader])
    unseen = [u not in sees[201] | sees[202] for u in universals]
    assert views.unseen(clauses).tolist() == [False, *unseen, False] + [True] * len(universals)


@given(SETS, st.sets(UNIVERSALS))
def test_operators_and_renumbering(sets, dropped):
    for first, second in product(sets, repeat=2):
        assert (first <= second) == (set(first) <= set(second))
        assert set(first & second) == set(first) & set(second)
        assert set(first - second) == set(first) - set(second)
    kept = [variable for variable in range(201 + len(sets)) if variable not in dropped]
    renumbered = renumbered_sets((frozenset(),) * 201 + tuple(sets), kept)[-len(sets) :]
    assert [{kept[u] for u in seen} for seen in renumbered] == [set(s) - dropped for s in sets]
