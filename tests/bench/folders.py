"""Results folders with made-up runs, and the tables that a report makes of them."""

import re
from pathlib import Path

from sqpl._bench.records import Entrant, Run
from sqpl._bench.store import open_store


def made_up(runs, folder="out", host="here", **conditions):
    """`runs[solver][instance]` is "true 1.5", or several such, split by commas.

    A third word is the peak memory. A formula's content is its file's name.
    """
    with open_store(Path(folder), conditions) as store:
        for solver, outcomes in runs.items():
            store.enter(solver, Entrant([solver], ""))
            for instance, outcome in outcomes.items():
                for verdict, *figures in map(str.split, outcome.split(",")):
                    seconds, megabytes = map(float, [*figures, 1][:2])
                    facts = {"peak_mb": megabytes, "host": host, "sha256": Path(instance).name}
                    store.add(Run(instance, solver, verdict, seconds, **facts))
        store.save()


def table(text, title):
    """The rows of a table on the terminal, by their first cells."""
    _, _, *lines = text.split(f"\n{title}\n")[1].split("\n\n")[0].splitlines()
    return {name: cells for name, *cells in (re.split(" {2,}", line) for line in lines)}


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}
