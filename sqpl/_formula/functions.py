"""A certificate's content: one player's functions over the user's variables."""

from dataclasses import dataclass

from sqpl._formula.aig import Aig


@dataclass(frozen=True, eq=False)
class Functions:
    """Skolem functions if `value` is true, Herbrand functions otherwise.

    Input k of `aig`, counted from 1, is the variable `inputs[k - 1]`. `outputs` gives the literal
    of each of the winner's variables.
    """

    value: bool
    aig: Aig
    inputs: tuple[int, ...]
    outputs: dict[int, int]
