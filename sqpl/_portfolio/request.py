"""What the user asks of the portfolio."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sqpl._portfolio.steps import STEPS, Choices

if TYPE_CHECKING:
    from sqpl._formats.checkpoint import Narrowing


@dataclass(frozen=True)
class Request:
    """`choices` are the user's switches, which apply to every stage of their step."""

    engine: str
    choices: Choices
    seed: int
    jobs: int
    certify: bool = False
    prove: bool = False
    verify: bool = False

    @property
    def is_analysed(self) -> bool:
        """Whether the linear rules, a short search and the cut into parts come before the race."""
        return self.engine == "auto" and not self.prove

    @property
    def sweeps(self) -> bool:
        return not (self.engine in STEPS and STEPS[self.engine].sweeps_itself)


@dataclass(frozen=True)
class Splitting:
    """`scheduler` is an address or a Dask client, so unlike a request this stays in the caller."""

    levels: int | None = None
    scheduler: object = None
    checkpoint: str | None = None
    narrowing: "Narrowing | None" = None

    @property
    def is_asked_for(self) -> bool:
        return bool(self.levels) or self.scheduler is not None or self.checkpoint is not None
