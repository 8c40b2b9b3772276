"""Have CaDiCaL refute plain clauses, and pass on its proof as textual LRAT.

None of the checker's shortcuts is used. CaDiCaL finds the shared structure again, by congruence
closure and sweeping, and logs those steps like all others. Only bounded variable addition would
need RAT steps, so that is off.

Source: Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT
Verification" (CADE 2017).
"""

from collections.abc import Iterator
from tempfile import TemporaryFile

import pysolvers
from pysat.solvers import Cadical300

from sqpl._checker.plain import Cnf
from sqpl._errors import SolverError, interrupt_after_pysat

_BYTES_AT_ONCE = 1 << 20


def refutation(cnf: Cnf) -> Iterator[bytes]:
    if [] in cnf.clauses:
        yield f"{len(cnf.clauses) + 2} 0 {cnf.clauses.index([]) + 1} 0\n".encode()
        return
    with TemporaryFile() as log, Cadical300() as solver:
        solver.configure({"lrat": 1, "binary": 0, "factor": 0})
        stream = pysolvers.cadical300_tracepr(solver.cadical, log)
        # CaDiCaL propagates a unit at once, and what it derives would take the numbers of later
        # clauses. So units wait for the last clause, with the constant as a second literal.
        for clause in cnf.clauses:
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
        while chunk := log.read(_BYTES_AT_ONCE):
            yield chunk
