"""Find the formulas under the given paths, and name them."""

import hashlib
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sqpl import InputError
from sqpl._bench.text import printable

FORMULA_SUFFIX = re.compile(
    r"\.(d?q?dimacs|cnf|d?qcir|qpro|qaiger|q?a[ai]g)(\.(gz|bz2|xz|lzma))?\Z", re.IGNORECASE
)


@dataclass(frozen=True)
class Instance:
    name: str
    path: Path
    sha256: str

    @property
    def suffix(self) -> str:
        found = FORMULA_SUFFIX.search(self.path.name)
        return f".{found[1].lower()}" if found else ".qdimacs"


def find_instances(paths: Sequence[str], stored: Mapping[str, str]) -> list[Instance]:
    """Name each formula from the folder that was given, or for a file the one that holds it.

    `stored` maps earlier names to their digests. A file keeps its earlier name when it is now
    reached from a folder further up or down.
    """
    depths: dict[Path, int] = {}
    for given in paths:
        root = Path(os.path.abspath(given))
        if not root.is_dir() and not root.is_file():
            cause = "is neither a file nor a folder" if root.exists() else "no such file or folder"
            raise InputError(cause, printable(given))
        files = list(_formulas_under(root)) if root.is_dir() else [root]
        if not files:
            raise InputError("holds no formulas (such as *.qdimacs or *.cnf.xz)", printable(given))
        for file in files:
            depths.setdefault(file, max(2, len(file.parts) - len(root.parts) + 1))
    while len({_tail(file, depth) for file, depth in depths.items()}) < len(depths):
        depths = {file: depth + 1 for file, depth in depths.items()}
    taken = {_tail(file, depth) for file, depth in depths.items()}
    instances = []
    for file, depth in depths.items():
        with file.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        name = _tail(file, depth)
        if name not in stored:
            tails = (_tail(file, other) for other in range(2, len(file.parts)))
            name = next((t for t in tails if stored.get(t) == digest and t not in taken), name)
            taken.add(name)
        instances.append(Instance(name, file, digest))
    return instances


def _tail(file: Path, depth: int) -> str:
    return printable("/".join(file.parts[1:][-depth:]))


def _formulas_under(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    if folder.resolve() in above:  # A link back up.
        return
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.is_dir():
            yield from _formulas_under(path, above | {folder.resolve()})
        elif FORMULA_SUFFIX.search(path.name) and path.is_file():
            yield path
