from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    first_turn: int = 500  # In updates of an engine's figures. Each turn is twice the last.
