"""A SAT solver that also tells the lemmas of its DRUP proof."""

from collections.abc import Iterator

from pysat import solvers

from sqpl._sat.solver import Sat


class ProvingSat(Sat):
    """Glucose, because every clause that it learns follows by unit propagation alone."""

    def __init__(self, variables: int = 0) -> None:
        super().__init__("glucose", variables)
        self._solver = solvers.Glucose4(with_proof=True)
        self.add = self._solver.add_clause
        self._told = 0

    def new_lemmas(self) -> Iterator[list[int]]:
        """Yield the clauses learned since the last call. Deletions are left out."""
        # pysat's get_proof starts from the beginning each time, which is quadratic over a run.
        log = self._solver.prfile
        log.seek(self._told)
        text = log.read()
        self._told += len(text)
        for line in text.splitlines():
            words = line.split()
            # Glucose logs the empty clause after any failure, even one due to assumptions.
            if len(words) > 1 and words[0] != b"d":
                yield [int(word) for word in words[:-1]]
