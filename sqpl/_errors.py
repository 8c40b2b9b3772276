"""The errors that reach users, and the one that ends a call at a limit."""


class InputError(ValueError):
    """A file or formula that cannot be read. `source` and `line` are None where unknown."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        place = [self.source] if self.source else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return ": ".join([*place, self.cause])


class SolverError(RuntimeError):
    """Every attempt at a formula crashed. This is a defect in sqpl, not in the input."""


class LimitReached(Exception):
    """Its message is "time limit", "memory limit" or "cancelled", or says what was killed."""
