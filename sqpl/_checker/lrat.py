"""Have CaDiCaL refute plain clauses, and pass on its proof as textual LRAT.

The proof starts with `lemmas`, and takes no other shortcut of the checker's. CaDiCaL finds shared
structure again, by congruence closure and sweeping, and logs those steps like all others. Only
bounded variable addition would need RAT steps, so that is off.

Source: Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT
Verification" (CADE 2017).
"""

from collections.abc import Iterator
from itertools import chain

from sqpl._checker.lemmas import Lemma, local_lemmas
from sqpl._checker.plain import Cnf
from sqpl._errors import SolverError
from sqpl._pysat import lrat_log

_BYTES_AT_ONCE = 1 << 20


def refutation(cnf: Cnf) -> Iterator[bytes]:
    if [] in cnf.clauses:
        yield f"{len(cnf.clauses) + 2} 0 {cnf.clauses.index([]) + 1} 0\n".encode()
        return
    last = len(cnf.clauses) + 1  # The clause that fixes the constant.
    lemmas = [*local_lemmas(cnf, last + 1), Lemma([-cnf.false], [last])]
    for number, (clause, hints) in enumerate(lemmas, last + 1):
        yield " ".join(map(str, [number, *clause, 0, *hints, "0\n"])).encode()
    # CaDiCaL numbers clauses as they come, and also what it derives from a unit at once. So units
    # get the constant as a second literal, and only the last lemma makes that false.
    given = *cnf.clauses, [cnf.false, -cnf.false], *(each.clause for each in lemmas[:-1])
    padded = ([*clause, cnf.false] if len(clause) == 1 else clause for clause in given)
    with lrat_log(chain(padded, [[-cnf.false]])) as log:
        if log is None:
            raise SolverError("the checker accepts the evidence, but its clauses are satisfiable")
        while lines := log.read(_BYTES_AT_ONCE) + log.readline():
            # A deletion before CaDiCaL's first step has the number 0, which some checkers refuse.
            yield b"%d%b" % (last + len(lemmas), lines[1:]) if lines[:2] == b"0 " else lines
