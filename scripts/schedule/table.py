"""The table of recorded times, `times.tsv`: a line for each part of a formula.

`start` has the seconds of reading and preparing the formula. A formula that this decides has one
line without features. After the features comes a column for each chain of stages, about its last:

0.25 true    It took this many seconds of CPU time. The outcome may also be false, left (a formula
             for the next stage), or none (it gave up).
3.00 open    It was cut off after this many seconds.
=CHAIN       It is the very run of that other chain, since both get the same formula.
"""

import csv
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from sqpl._portfolio.attempt import name_of, stages_of
from sqpl._structure.features import Features

PATH = Path(__file__).with_name("times.tsv")
_FEATURES = [each.name for each in fields(Features)]


@dataclass
class Part:
    file: str
    family: str
    start: float
    features: Features | None = None
    cells: dict[str, str] = field(default_factory=dict)

    def path(self, chain: str) -> Iterator[tuple[str, float, str]]:
        """Yield the name, the seconds and the outcome of each stage that the chain reaches."""
        for name in prefixes_of(chain):
            name = self.cells[name][1:] if self.cells.get(name, "")[:1] == "=" else name
            if name not in self.cells:
                return
            seconds, outcome = self.cells[name].split()
            yield name, float(seconds), outcome


def prefixes_of(chain: str) -> list[str]:
    stages = stages_of(chain)
    return [name_of(stages[:length]) for length in range(1, len(stages) + 1)]


def read(path: Path = PATH) -> list[Part]:
    parts = []
    with path.open(encoding="utf-8", newline="") as file:
        for line in csv.DictReader(file, delimiter="\t"):
            part = Part(line.pop("file"), line.pop("family"), float(line.pop("start")))
            values = [line.pop(name) for name in _FEATURES]
            part.features = Features(*map(int, values)) if all(values) else None
            part.cells = {chain: cell for chain, cell in line.items() if cell}
            parts.append(part)
    return parts


def write(parts: list[Part], path: Path = PATH) -> None:
    chains = sorted({chain for part in parts for chain in part.cells})
    with (new := path.with_suffix(".new")).open("w", encoding="utf-8", newline="") as file:
        columns = ["file", "family", "start", *_FEATURES, *chains]
        table = csv.DictWriter(file, columns, delimiter="\t", lineterminator="\n")
        table.writeheader()
        for part in sorted(parts, key=lambda part: part.file):
            features = (
                {n: int(v) for n, v in asdict(part.features).items()} if part.features else {}
            )
            known = {"file": part.file, "family": part.family, "start": f"{part.start:.2f}"}
            table.writerow(known | features | part.cells)
    new.replace(path)
