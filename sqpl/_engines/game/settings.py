from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # Recover the gates whose clauses a few common literals switch off.
    guarded: bool = False
    # The innermost universal block is not split if it has at most this many variables, up to 6.
    scenario_variables: int = 6
    # Splits to list a position's moves. Beyond them a move sets only a part of its block.
    splits_per_position: int = 200
    # The table of positions starts afresh at this size, which takes about a gigabyte.
    most_positions: int = 4_000_000

    def __post_init__(self) -> None:
        if not 0 <= self.scenario_variables <= 6:
            raise ValueError("a machine word holds the scenarios of at most 6 variables")
