"""The one loop that keeps the pools at work on the tree, until the root has its answer."""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from functools import partial
from math import inf
from typing import TYPE_CHECKING, cast

from sqpl._portfolio.request import Splitting
from sqpl._portfolio.rounds import Rounds
from sqpl._portfolio.run import Found, Parts, Run
from sqpl._portfolio.tree import Fork, Node
from sqpl._runtime.pool import Pool
from sqpl._runtime.race import Race
from sqpl._steps.cubes import Solution, joined
from sqpl._steps.outcome import Problem, Qbf, Verdict, size_of
from sqpl._steps.preparation import prepared
from sqpl._structure.features import Features

if TYPE_CHECKING:
    from sqpl._portfolio.cubes import Cubes

# A small formula would be decided before the first cube, even if the user asks for a split.
_HEAD_START_SECONDS = 1.0
_SMALL = 30_000
_SHARED_TURN_SECONDS = 0.1


class Driver:
    """Parts race on this machine. Cubes get some of its cores, or a cluster."""

    def __init__(self, formula: Problem, run: Run, splitting: Splitting) -> None:
        self._formula, self._run, self._splitting = formula, run, splitting
        self._race = Race(run.request.jobs, run.limits, run.rows)
        self._pools: list[Pool] = [self._race]
        self._root, self._stack = Node(), ExitStack()
        self._rounds: list[Rounds] = []
        self._cubes: Cubes | None = None
        self._told: tuple[bool | None, bool] = None, False

    def verdicts(self, start: Parts | None, is_enough: Callable[[], bool]) -> Generator[Found]:
        """Without `start`, the formula is prepared here, after the checkpoint has had its say."""
        with self._race, self._stack:
            if self._splitting.is_asked_for:
                cubes = self._open_cubes()
                yield from self._news_of_cubes("checkpoint")
                if self._splitting.levels and size_of(self._formula) < _SMALL:
                    yield from self._head_start(cubes)
            if self._root.is_done:
                return
            begun = start or self._run.start(self._formula)
            if not isinstance(begun, Parts):
                yield self._noted(*begun)
                return
            fork = self._begin(begun)
            while not (self._root.is_done or is_enough()) and self._assign():
                if self._advance() and fork.deciding(done=False):
                    yield self._joined(begun, fork)
                yield from self._news_of_cubes()
            if self._root.value is None:
                raise self._race.exhausted()

    def _open_cubes(self) -> "Cubes":
        from sqpl._portfolio.cubes import Cubes

        formula, splitting = cast(Qbf, self._formula), self._splitting
        if splitting.scheduler is not None:
            from sqpl._runtime.cluster import cluster_pool

            opening = cluster_pool(splitting.scheduler, formula, self._run.limits)
            self._pools.append(self._stack.enter_context(opening))
        cubes = Cubes(formula, self._root, self._run, self._pools[-1], splitting.levels)
        if splitting.checkpoint is not None:
            from sqpl._formats.checkpoint import open_checkpoint

            opened = open_checkpoint(splitting.checkpoint, formula, splitting.narrowing)
            checkpoint = self._stack.enter_context(opened)
            cubes.learn(checkpoint.facts, "checkpoint", "restored")
            cubes.save = partial(checkpoint.add, log=self._run.limits.log)
        self._cubes, cubes.failures = cubes, self._race.failures
        return cubes

    def _head_start(self, cubes: "Cubes") -> Iterator[Found]:
        start = prepared(cast(Qbf, self._formula), certify=False)
        if not isinstance(start, Verdict):
            cubes.begin(start.formula, with_root=False)
            end = self._run.limits.elapsed() + _HEAD_START_SECONDS
            while self._run.limits.elapsed() < end and self._assign():
                self._advance()
                yield from self._news_of_cubes()

    def _begin(self, parts: Parts) -> Fork:
        """Start the rounds of each part. Cubes get the cores that those have no use for."""
        run, splitting, cores = self._run, self._splitting, self._race.cores
        fork = self._root.fork(False, [f"part {n}" for n in range(len(parts.parts))])
        self._rounds = [
            Rounds(node, part, parts.whole.formula, run, self._race)
            for node, part in zip(fork.children, parts.parts, strict=True)
        ]
        largest = max((part.formula for part in parts.parts), key=size_of)
        if not isinstance(largest, Qbf) or run.task.prove:
            return fork
        if run.request.engine == "auto":
            features = {name: int(n) for name, n in vars(Features.of(largest)).items()}
            run.rows["formula"] = {"parts": len(parts.parts), **features}
        spare = cores - sum(len(rounds.turns) for rounds in self._rounds)
        is_automatic = spare > 0 and run.request.engine == "auto" and splitting.levels is None
        if self._cubes or (is_automatic and isinstance(self._formula, Qbf)):
            cubes = self._cubes or self._open_cubes()
            if splitting.scheduler is None:
                cubes.cores = max(spare, (cores + 1) // 2 * splitting.is_asked_for)
            cubes.begin(largest, with_root=splitting.scheduler is not None)
        return fork

    def _assign(self) -> bool:
        """Let each part and the cubes start and cancel work. Say whether any is left."""
        is_busy = [rounds.assign(self._root.value) for rounds in self._rounds]
        if self._cubes:
            is_busy.append(self._cubes.assign())
            # Cubes go before the parts, but on a single core only every other moment.
            waits = int(self._run.limits.elapsed() / _SHARED_TURN_SECONDS) % 2
            for entry in self._cubes.running:
                entry.rank = (inf,) if waits and self._race.cores == 1 else ()
        return any(is_busy)

    def _advance(self) -> bool:
        """Work for a moment, and tell the tree all that has ended. Say if a part has a verdict."""
        for pool in self._pools:
            pool.advance()
        if self._cubes:
            self._cubes.collect()
        return sum(rounds.collect() for rounds in self._rounds) > 0

    def _joined(self, parts: Parts, fork: Fork) -> Found:
        deciding = fork.deciding(done=True) or fork.deciding(done=False)
        join = partial(parts.joined, [cast(Verdict, node.evidence) for node in deciding])
        winner = ", ".join(dict.fromkeys(node.winner for node in deciding))
        return self._noted(self._run.undone(join, size_of(self._formula)), winner)

    def _noted(self, verdict: Verdict, winner: str) -> Found:
        """Let the cubes and the checkpoint know a verdict on the whole formula."""
        if self._cubes:
            self._cubes.learn([("", Solution.of(verdict, cast(Qbf, self._formula)))], winner)
            self._told = verdict.value, self._run.task.is_met_by(verdict)
        return verdict, winner

    def _news_of_cubes(self, winner: str = "") -> Iterator[Found]:
        """Yield their verdict when it is first known, and when it has its functions."""
        root = self._root
        if self._cubes and self._told != (root.value, root.is_done):
            self._told = root.value, root.is_done
            join = partial(joined, cast(Qbf, self._formula), root.facts(), self._run.task.certify)
            yield self._run.undone(join, size_of(self._formula)), winner or root.winner
