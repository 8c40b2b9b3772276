import io
from random import Random
from types import SimpleNamespace

import numpy as np
from hypothesis import strategies as st

import sqpl
from sqpl._portfolio.cubes import Cubes
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._portfolio.tree import Node
from sqpl._runtime.limits import Limits
from tests.hard import pigeonhole
from tests.strategies import circuits, formulas

qbfs = formulas(11) | circuits(9)
randoms = st.integers(0, 2**32).map(Random)


def vector(literals):
    return np.array(literals, dtype=np.int32)


def wide(value):
    """Four moves of the loser, then a parity that the winner copies. Every cube is needed."""
    first, second = ("forall", "exists") if value else ("exists", "forall")
    gates = "5 = xor(1, 2)\n6 = xor(5, 3)\n8 = xor(6, 7)\n9 = xor(8, 4)\n"
    text = f"#QCIR-G14\n{first}(1, 2, 3, 7)\n{second}(4)\noutput(9)\n{gates}"
    return sqpl.read(io.StringIO(text))


def partly_hard():
    """Of the four cubes over the universals, only the last is beyond a test's patience."""
    hard = [[-1, -2, *(x + 10 if x > 0 else x - 10 for x in clause)] for clause in pigeonhole()]
    parities = [[1, 3, 4], [1, -3, -4], [2, 5, 6], [2, -5, -6]]
    inner = sorted({abs(x) for clause in hard + parities for x in clause} - {1, 2})
    return sqpl.Formula([("a", [1, 2]), ("e", inner)], hard + parities)


class Scripted:
    """Cubes on a pool in this process, whose jobs end as a test says."""

    def __init__(self, formula, workers, engine="auto", certify=False, levels=None, root=False):
        self.workers, self.running, self.root = workers, [], Node()
        self.run = Run(Request(engine, {}, 0, 1, certify), Limits())
        self.cubes = Cubes(formula, self.root, self.run, self, levels)
        self.nodes = self.cubes._nodes
        self.cubes.begin(wide(True)._document.formula, root)
        self.advance()

    def width(self):
        return self.workers

    def enter(self, entry):
        assert len(self.running) < self.workers
        self.running.append(entry)

    def cancel(self, entries):
        self.running = [entry for entry in self.running if entry not in entries]

    def advance(self):
        self.running = [entry for entry in self.running if not entry.has_ended]
        self.cubes.collect()
        self.goes_on = self.cubes.assign()

    def add(self, path, fact):
        self.cubes.learn([(path, fact)], "a test")

    def result_of(self, entry):
        return entry.job.run(SimpleNamespace(report=bool, post=bool, memory=None))

    def end(self, entry, outcome):
        entry.has_ended, entry.outcome = True, outcome
        self.advance()

    def finish(self, entry):
        self.end(entry, self.result_of(entry))

    def look_ahead(self):
        while entry := next((e for e in self.running if e.name == "cubes/lookahead"), None):
            self.finish(entry)
