"""The console script. Below `sqpl warm` its imports are most of a call's time, so it has few."""

import os

from sqpl._cli.handover import ADDRESS, hand_over


def run() -> None:
    """Never return."""
    if address := os.environ.get(ADDRESS):
        hand_over(address)
    from sqpl._cli.dispatch import run_and_exit

    run_and_exit()
