"""Ctrl-C while a SAT solver is being freed must not free it twice, which aborts Python."""

import gc

import pysolvers
import pytest

from sqpl._checker import lrat, satisfiability
from sqpl._sat import refuting


@pytest.mark.parametrize("module", [lrat, satisfiability, refuting])
def test_a_solver_is_freed_once(monkeypatch, module):
    gc.collect()
    freed, free = [], pysolvers.cadical300_del

    def free_then_interrupt(pointer, proof):
        freed.append(pointer)
        if len(freed) == 1:
            free(pointer, proof)
            raise KeyboardInterrupt

    monkeypatch.setattr(pysolvers, "cadical300_del", free_then_interrupt)
    with pytest.raises(KeyboardInterrupt), module.Cadical300():
        pass
    gc.collect()
    assert len(freed) == 1
