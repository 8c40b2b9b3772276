from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # The new plays that one model gives the other player at most.
    plays_per_round: int = 4
