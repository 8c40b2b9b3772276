"""Dependency sets in flat arrays, against Python's sets."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.views import Views

UNIVERSALS = st.sampled_from([1, 2, 32, 33, 64, 65, 100, 130, 200])


@given(st.lists(st.frozensets(UNIVERSALS), min_size=1, max_size=5), st.lists(UNIVERSALS))
def test_who_reads_whom(sets, universals):
    sets = [*sets, sets[0] | sets[-1], frozenset(range(1, 201))]
    sees = {u: {u} for u in universals} | dict(enumerate(sets, 201))
    clauses = Pcnf.of([0] + [1] * 200 + [2] * len(sets), [[201, *universals, -202], universals])
    views = Views(Dqbf(clauses, (frozenset(),) * 201 + tuple(sets)))
    for reader, other in product(sees, repeat=2):
        assert views.may_read(reader, other) == (sees[other] <= sees[reader])
    unseen = [u not in sets[0] | sets[1] for u in universals]
    assert views.unseen(clauses).tolist() == [False, *unseen, False] + [True] * len(universals)
