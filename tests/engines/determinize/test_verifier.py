from sqpl._engines.determinize.functions import Circuits
from sqpl._engines.determinize.settings import Settings
from sqpl._engines.determinize.trail import FunctionTrail
from sqpl._engines.determinize.verifier import Verifier
from sqpl._formula.aig import aig_literal
from sqpl._formula.pcnf import Pcnf


def test_what_is_proved_in_one_case_is_checked_again_in_the_next():
    # Variable 3 is forced both ways only where 1 and 2 are true.
    formula = Pcnf.of([0, 1, 1, 2], [[-1, 3], [-2, -3]])
    trail = FunctionTrail(formula, [0, 0], 1, 0)
    verifier = Verifier(trail, Circuits(trail), Settings(samples=1))
    assert trail.propagate()
    assert verifier.confine([aig_literal(-1)])
    assert not verifier.find_conflict()
    trail.checked = trail.universals
    assert verifier.confine([aig_literal(1)])
    assert verifier.find_conflict()
    assert (trail.clashing, trail.clashes) == (3, 1)
