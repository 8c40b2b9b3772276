"""Copy a folder of QDIMACS formulas with variables renamed and everything shuffled.

Each copy keeps its relative name, packing and truth value. It depends only on the seed and on the
formula's name and content. Run it where sqpl can be imported.
"""

import argparse
import bz2
import gzip
import lzma
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

import sqpl

PACKERS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": partial(gzip.compress, compresslevel=1, mtime=0),
    ".bz2": bz2.compress,
    ".xz": partial(lzma.compress, preset=0),
}


def shuffled(formula: sqpl.Formula, source: Random) -> bytes:
    prefix, clauses = formula.prefix, formula.clauses
    old = [variable for _, block in prefix for variable in block]
    words = {}
    for variable, new in zip(old, source.sample(range(1, len(old) + 1), len(old)), strict=True):
        words[variable], words[-variable] = str(new), str(-new)

    def line(literals: list[int]) -> str:
        source.shuffle(literals)
        return " ".join([*map(words.__getitem__, literals), "0\n"])

    source.shuffle(clauses)
    blocks = [f"{kind} {line(block)}" for kind, block in prefix]
    return "".join([f"p cnf {len(old)} {len(clauses)}\n", *blocks, *map(line, clauses)]).encode()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, metavar="FOLDER")
    parser.add_argument("target", type=Path, metavar="COPY")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    arguments = parser.parse_args()
    if not arguments.source.is_dir():
        parser.error(f"{arguments.source} is not a folder")
    if arguments.target.resolve().is_relative_to(arguments.source.resolve()):
        parser.error("the copy must be outside the folder")
    code = 0
    for path in sorted(arguments.source.rglob("*")):
        name = path.relative_to(arguments.source)
        plain = name.with_suffix("") if name.suffix in PACKERS else name
        if plain.suffix not in (".qdimacs", ".dimacs", ".cnf") or not path.is_file():
            continue
        try:
            content = shuffled(sqpl.read(path), Random(f"{arguments.seed} {str(plain)!a}"))
        except sqpl.InputError as error:
            print(f"skipped {error}", file=sys.stderr)
            code = 2
            continue
        copy = arguments.target / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(PACKERS.get(name.suffix, bytes)(content))
    return code


if __name__ == "__main__":
    sys.exit(main())
