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

from sqpl._cadical import Cadical300
from sqpl._checker.lemmas import Lemma, local_lemmas
from sqpl._checker.plain import Cnf
from sqpl._errors import SolverError, interrupt_after_pysat, log_cut_short

_EMPTY_CLAUSE = re.compile(rb"^\d+ 0 .* 0\n", re.MULTILINE)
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
        is_whole = False
        while lines := log.read(_BYTES_AT_ONCE) + log.readline():
            is_whole |= bool(_EMPTY_CLAUSE.search(lines))
            # A deletion before CaDiCaL's first step has the number 0, which some checkers refuse.
            yield b"%d%b" % (last + len(lemmas), lines[1:]) if lines[:2] == b"0 " else lines
    if not is_whole:
        raise log_cut_short()
