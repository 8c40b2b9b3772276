from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    first_turn: int = 500  # In updates of an engine's figures. Each pass has twice the last.
    most_prefixes: int = 8
