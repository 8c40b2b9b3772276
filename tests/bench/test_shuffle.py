import gzip
import runpy
import sys
from pathlib import Path

import pytest

import sqpl
from sqpl._applications import families
from tests.bench.conftest import ROOT
from tests.oracle import truth


def test_copies_are_seeded_and_keep_their_names_and_values(monkeypatch):
    originals = {f"a/{seed}.qdimacs": families.random(9, seed, clauses=30) for seed in range(20)}
    for name, formula in originals.items():
        formula.write(f"set/{name}")
    Path("set/b/p.cnf.gz").write_bytes(gzip.compress(Path("set/a/0.qdimacs").read_bytes()))
    originals["b/p.cnf.gz"] = originals["a/0.qdimacs"]
    for target, seed in ("one", "1"), ("again", "1"), ("two", "2"):
        monkeypatch.setattr(sys, "argv", ["shuffle.py", "set", target, "--seed", seed])
        with pytest.raises(SystemExit, match="0"):
            runpy.run_path(str(ROOT / "scripts/shuffle.py"), run_name="__main__")
    for name, formula in originals.items():
        one, again, two = (Path(target, name).read_bytes() for target in ("one", "again", "two"))
        assert one == again != two
        copy = sqpl.read(f"one/{name}")
        assert copy.prefix != formula.prefix
        assert truth(copy._document.pcnf) == truth(formula._document.pcnf)
    assert gzip.decompress(Path("one/b/p.cnf.gz").read_bytes()).startswith(b"p cnf 9 30")
