"""Have CaDiCaL refute plain clauses, and pass on its proof as textual LRAT.

The proof starts with `lemmas`, and takes no other shortcut of the checker's. CaDiCaL finds shared
structure again, by congruence closure and sweeping, and logs those steps like all others. Only
bounded variable addition would need RAT steps, so that is off.

Source: Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT
Verification" (CADE 2017).
"""

import re
from collections.abc import Iterator
from tempfile import TemporaryFile

import pysolvers
from pysat.solvers import Cadical300

from sqpl._checker.lemmas import Lemma, local_lemmas
from sqpl._checker.plain import Cnf
from sqpl._errors import SolverError, interrupt_after_pysat

_BYTES_AT_ONCE = 1 << 20


def refutation(cnf: Cnf) -> Iterator[bytes]:
    if [] in cnf.clauses:
        yield f"{len(cnf.clauses) + 2} 0 {cnf.clauses.index([]) + 1} 0\n".encode()
        return
    last = len(cnf.clauses) + 1  # The clause that fixes the constant.
    lemmas = [*local_lemmas(cnf, last + 1), Lemma([-cnf.false], [last])]
    for number, (clause, hints) in enumerate(lemmas, last + 1):
        yield " ".join(map(str, [number, *clause, 0, *hints, "0\n"])).encode()
    with TemporaryFile() as log, Cadical300() as solver:
        solver.configure({"lrat": 1, "binary": 0, "factor": 0})
        stream = pysolvers.cadical300_tracepr(solver.cadical, log)
        # CaDiCaL numbers clauses as they come, and also what it derives from a unit at once. So
        # units get the constant as a second literal, and only the last lemma makes that false.
        for clause in *cnf.clauses, [cnf.false, -cnf.false], *(each.clause for each in lemmas[:-1]):
            solver.add_clause([*clause, cnf.false] if len(clause) == 1 else clause)
        solver.add_clause([-cnf.false])
        try:
            is_satisfiable = solver.solve()
        except pysolvers.error:
            raise interrupt_after_pysat() from None
        if is_satisfiable:
            raise SolverError("the checker accepts the evidence, but its clauses are satisfiable")
        pysolvers.flushpr(stream)
        log.seek(0)
        # A deletion before CaDiCaL's first step has the number 0, which some checkers refuse.
        yield re.sub(rb"^0 d", b"%d d" % (last + len(lemmas)), log.readline())
        while chunk := log.read(_BYTES_AT_ONCE):
            yield chunk
