"""CaDiCaL 3.0 for a `with` block, which the checker and the solver both use."""

from pysat import solvers


class Cadical300(solvers.Cadical300):  # type: ignore[misc]
    def delete(self) -> None:
        # pysat forgets its pointer only after freeing. With Ctrl-C in between, its finalizer would
        # free the solver again, and that aborts the process.
        try:
            super().delete()
        finally:
            self.cadical = None
