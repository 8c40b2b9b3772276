"""Simulate a cluster of any size, from the real times of a formula's subproblems.

    python scripts/simulate_cluster.py FORMULA... --out FOLDER [--workers 8 32 128] [--real]

The policy is sqpl's own. Only its pool is replaced, by one with a virtual clock: each order is run
here, on one core, and takes as long in the simulation as it took here, plus a fixed latency.
Nothing else is modelled, so workers do not slow each other down. The speed-up is against
`--jobs 1`, which is also the client's own race. With `--real` the same policy runs on a
LocalCluster of that size instead, to check the simulation.

The folder keeps the recorded orders, so the same command goes on after a break. They are pickles,
and hold for one version of sqpl.
"""

import argparse
import json
import math
import pickle
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

import sqpl
from sqpl._portfolio import schedule
from sqpl._portfolio.cubes.conquest import Conquest
from sqpl._portfolio.preparation import Parts
from sqpl._portfolio.request import Request
from sqpl._portfolio.run import Run
from sqpl._runtime.cluster import cluster_pool
from sqpl._runtime.executor import Job, Worker
from sqpl._runtime.limits import Limits
from sqpl._runtime.local import LocalExecutor
from sqpl._runtime.pool import Order
from sqpl._steps.outcome import Qbf

_LATENCY = 0.05
_TICK = 0.05
_STRIDE = 1.15  # How far ahead of the clock an attempt at the root is recorded.
_MEMORY = 4 << 30
_SPARE_MEMORY = 8 << 30  # With less, no more orders are kept paused.
_REQUEST = Request("auto", {}, 0, 1)


class Record(NamedTuple):
    """Unless it `has_ended`, the order is only known to take more than `seconds`."""

    seconds: float
    has_ended: bool = False
    outcome: object = None


class Recorder:
    def __init__(self, formula: Qbf, path: Path) -> None:
        self._formula = formula
        self._path = path
        self._records = dict(_pickles_in(path))
        self._executor = LocalExecutor(Limits())
        self._paused: dict[str, tuple[Worker, float]] = {}

    def known(self, order: Order) -> Record:
        return self._records.get(_key(order), Record(0.0))

    def record(self, order: Order, seconds: float, may_go_on: bool) -> Record:
        """Run the order until it ends or has had `seconds`. One that `may_go_on` is only paused."""
        key = _key(order)
        job = Job(partial(order.run, self._formula, _MEMORY), order.modules)
        worker, spent = self._paused.pop(key, None) or (self._executor.start(job), 0.0)
        worker.resume()
        start = time.monotonic() - spent
        while not worker.finished and time.monotonic() - start < seconds:
            self._executor.wait(0.01)
        record = Record(time.monotonic() - start, worker.finished, worker.outcome)
        if may_go_on and not worker.finished:
            worker.pause()
            self._paused[key] = worker, record.seconds
        else:
            worker.close()
        self._records[key] = record
        with self._path.open("ab") as file:
            pickle.dump((key, record), file)
        return record

    def close(self) -> None:
        for worker, _ in self._paused.values():
            worker.close()
        self._paused = {}


def _key(order: Order) -> str:
    assert isinstance(order.run, partial)
    cube, second, third, *_ = order.run.args
    what = (second, third) if isinstance(second, int) else (str(second), second.stages[-1].seed)
    return f"{what} {cube.tolist()}"


def _pickles_in(path: Path) -> Iterator[tuple[str, Record]]:
    if path.exists():
        with path.open("rb") as file:
            while file.peek(1):
                yield pickle.load(file)


@dataclass
class VirtualLimits(Limits):
    now: float = 0.0

    def elapsed(self) -> float:
        return self.now


class SimulatedPool:
    """No order is recorded beyond `horizon`. Without `cubes`, only attempts at the root end."""

    def __init__(
        self, recorder: Recorder, workers: int, clock: VirtualLimits, horizon: float, cubes: bool
    ) -> None:
        self._recorder = recorder
        self._workers = workers
        self._clock = clock
        self._horizon = horizon
        self._cubes = cubes
        self._begins: dict[Order, float] = {}

    def width(self) -> int:
        return self._workers

    def start(self, order: Order) -> None:
        self._begins[order] = begin = self._clock.now + _LATENCY
        record = self._recorder.known(order)
        if _is_at_root(order) and isinstance(record.outcome, list) and record.outcome:
            self._horizon = min(self._horizon, begin + record.seconds + _TICK)

    def cancel(self, order: Order) -> None:
        del self._begins[order]

    def ended(self) -> list[tuple[Order, object]]:
        ended = []
        for order, begin in self._begins.items():
            if not (_is_at_root(order) or self._cubes):
                continue
            age, record = min(self._clock.now - begin, order.budget), self._recorder.known(order)
            if not record.has_ended and record.seconds < age:
                ahead = min(self._horizon - begin + _TICK, order.budget)
                pauses = _is_at_root(order) and psutil.virtual_memory().available > _SPARE_MEMORY
                if pauses:
                    ahead = min(ahead, age * _STRIDE + _TICK)
                record = self._recorder.record(order, ahead, pauses)
            if record.has_ended and record.seconds <= age:
                ended.append((order, record.outcome))
            elif age == order.budget:
                ended.append((order, None))
        for order, _ in ended:
            del self._begins[order]
        return ended


def _is_at_root(order: Order) -> bool:
    return order.name.startswith("cluster/")


class Case:
    def __init__(self, path: Path, folder: Path, limit: float) -> None:
        self._summary = folder / f"{path.name}.json"
        self.figures = json.loads(self._summary.read_text()) if self._summary.exists() else {}
        start = time.monotonic()
        self._public = sqpl.read(path)
        self._reading = time.monotonic() - start
        self._formula = self._public._document.formula
        parts = Run(_REQUEST, Limits()).start(self._formula)
        assert isinstance(parts, Parts), "this formula needs no race"
        self._kinds = set().union(*(schedule.kinds_of(part.formula, False) for part in parts.parts))
        self._start_up = time.monotonic() - start
        self._recorder = Recorder(self._formula, folder / f"{path.name}.pickle")
        self._limit = limit

    def figure(self, name: str, workers: int = 0) -> dict:
        key = f"{name} {workers}"
        if key not in self.figures:
            self.figures[key] = getattr(self, f"_{name}")(workers)
            self._summary.write_text(json.dumps(self.figures, indent=1))
        values = {each["value"] for each in self.figures.values()} - {None}
        assert len(values) <= 1, f"the runs disagree: {self.figures}"
        return self.figures[key]

    def _alone(self, _: int) -> dict:
        result = sqpl.solve(self._public, jobs=1, time_limit=self._limit)
        return {"value": result.value, "seconds": self._reading + result.seconds}

    def _simulated(self, workers: int) -> dict:
        """A first pass without cubes bounds the time, and so what has to be recorded of them."""
        horizon = self.figure("alone")["seconds"]
        for cubes in False, True:
            clock = VirtualLimits(now=self._start_up)
            pool = SimulatedPool(self._recorder, workers, clock, horizon, cubes)
            conquest = self._conquest(pool, clock)
            while conquest.goes_on() and clock.now < horizon:
                conquest.advance()
                clock.now += _TICK * conquest.goes_on()
            horizon = min(horizon, clock.now + _TICK)
            self._recorder.close()
        return _described(conquest, clock.now)

    def _real(self, workers: int) -> dict:
        from distributed import Client, LocalCluster

        horizon = self.figure("alone")["seconds"]
        shape = {"n_workers": workers, "threads_per_worker": 1, "dashboard_address": None}
        with ExitStack() as stack:
            cluster = stack.enter_context(LocalCluster(host="127.0.0.1", **shape))
            client = stack.enter_context(Client(cluster))
            clock = Limits(started=time.monotonic() - self._start_up)
            pool = stack.enter_context(cluster_pool(client, self._formula, clock))
            conquest = self._conquest(pool, clock)
            while conquest.goes_on() and clock.elapsed() < horizon:
                conquest.advance()
                time.sleep(0.01)
            return _described(conquest, clock.elapsed())

    def _conquest(self, pool, limits: Limits) -> Conquest:
        conquest = Conquest(self._formula, Run(_REQUEST, limits), pool, None)
        conquest.begin(self._kinds, with_root=True)
        return conquest


def _described(conquest: Conquest, seconds: float) -> dict:
    root = conquest.tree.root
    winner = "client" if root.value is None else conquest.root_winner or "cubes"
    solved = sum(node.solution is not None for node in conquest.tree.nodes.values())
    figures = {"closed": root.closed, "nodes": len(conquest.tree.nodes), "solved": solved}
    return {"value": root.value, "seconds": seconds, "winner": winner, **figures}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="+", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--workers", nargs="+", type=int, default=[8, 32, 128])
    parser.add_argument("--limit", type=float, default=300, help="seconds for the run on one core")
    parser.add_argument("--real", action="store_true")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    speed_ups: dict[int, list[float]] = {workers: [] for workers in arguments.workers}
    for path in arguments.formulas:
        case = Case(path, arguments.out, arguments.limit)
        alone = case.figure("alone")
        cells = [path.name, f"{'over ' * (alone['value'] is None)}{alone['seconds']:.0f} s"]
        for workers, known in speed_ups.items():
            found = case.figure("real" if arguments.real else "simulated", workers)
            known.append(alone["seconds"] / found["seconds"])
            share = f", {math.floor(100 * found['closed'])}% closed" * (found["value"] is None)
            cells.append(f"{found['seconds']:.1f} s ({found['winner']}{share})")
        print("|", " | ".join(cells), "|", flush=True)
    print("| Median speed-up | |", *(f"{median(each):.1f} |" for each in speed_ups.values()))


if __name__ == "__main__":
    main()
