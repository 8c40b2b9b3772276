from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # The new plays that one model gives the other player at most.
    plays_per_round: int = 4
    # Under dependency sets, a larger expansion is not made.
    most_ground_literals: int = 4_000_000
