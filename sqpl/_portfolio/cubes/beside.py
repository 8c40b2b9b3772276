"""Race the whole formula, with a tree of cubes beside it."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack
from functools import partial

from sqpl._portfolio import schedule
from sqpl._portfolio.cubes.conquest import Conquest
from sqpl._portfolio.driver import Driver
from sqpl._portfolio.preparation import Parts
from sqpl._portfolio.request import Splitting
from sqpl._portfolio.run import Run
from sqpl._portfolio.subproblem import memory_estimate
from sqpl._runtime.pool import LocalPool, Pool
from sqpl._runtime.race import Race
from sqpl._steps.cubes import Solution, joined
from sqpl._steps.outcome import Qbf, Verdict, size_of
from sqpl._steps.preparation import prepared

# A small formula would be decided before the first cube, even if the user asks for a split.
_HEAD_START_SECONDS = 1.0
_SMALL = 30_000


def verdicts(formula: Qbf, run: Run, splitting: Splitting) -> Generator[tuple[Verdict, str]]:
    """Like `Run.verdicts`."""
    run.limits.check()
    with ExitStack() as stack:
        checkpoint = None
        if splitting.checkpoint is not None:
            from sqpl._formats.checkpoint import open_checkpoint

            checkpoint = stack.enter_context(open_checkpoint(splitting.checkpoint, formula))
        race = stack.enter_context(Race(run.request.jobs, run.limits, run.rows))
        local = LocalPool(race, formula, run.limits.budget, memory_estimate(formula))
        pool: Pool = local
        if splitting.scheduler is not None:
            from sqpl._runtime.cluster import cluster_pool

            pool = stack.enter_context(cluster_pool(splitting.scheduler, formula, run.limits))
        save = None if checkpoint is None else checkpoint.add
        conquest = Conquest(formula, run, pool, splitting.levels, save)
        conquest.restore([] if checkpoint is None else checkpoint.facts)
        yield from _Both(formula, run, splitting, race, local, conquest).verdicts()


class _Both:
    """The race has the cores that `local` does not."""

    def __init__(
        self,
        formula: Qbf,
        run: Run,
        splitting: Splitting,
        race: Race,
        local: LocalPool,
        conquest: Conquest,
    ) -> None:
        self._formula = formula
        self._run = run
        self._splitting = splitting
        self._race = race
        self._local = local
        self._conquest = conquest
        self._root = conquest.tree.root
        self._has_told = False

    def verdicts(self) -> Iterator[tuple[Verdict, str]]:
        yield from self._news("checkpoint")
        if self._splitting.levels and not self._root.is_done and size_of(self._formula) < _SMALL:
            yield from self._head_start()
        if self._root.is_done:
            return
        start = self._run.start(self._formula)
        if isinstance(start, Parts):
            yield from self._raced(start)
        else:
            yield self._noted(*start)

    def _head_start(self) -> Iterator[tuple[Verdict, str]]:
        start = prepared(self._formula, certify=False)
        if isinstance(start, Verdict):
            return
        self._local.cores = self._race.cores * (self._splitting.scheduler is None)
        self._conquest.begin(schedule.kinds_of(start.formula, prove=False), with_root=False)
        end = self._run.limits.elapsed() + _HEAD_START_SECONDS
        while self._conquest.goes_on() and self._run.limits.elapsed() < end:
            self._conquest.advance()
            yield from self._news("cubes")
            if not self._root.is_done:
                self._race.advance()

    def _raced(self, parts: Parts) -> Iterator[tuple[Verdict, str]]:
        run, conquest = self._run, self._conquest
        driver = Driver(parts, self._race, run.request, run.task, run.rows)
        self._local.cores = self._cores_for_cubes(driver.useful_cores())
        driver.cores = max(1, self._race.cores - self._local.cores)
        conquest.begin(driver.kinds(), with_root=self._splitting.scheduler is not None)
        has_workers = self._local.cores or self._splitting.scheduler is not None
        while not self._root.is_done:
            conquest.advance()
            yield from self._news("cubes")
            if self._root.is_done or not (driver.goes_on() or (has_workers and conquest.goes_on())):
                break
            if whole := driver.advance():
                verdict = run.undone(partial(parts.joined, whole[0]), size_of(self._formula))
                yield self._noted(verdict, whole[1])
        if not self._has_told:
            raise self._race.exhausted()

    def _cores_for_cubes(self, useful: int) -> int:
        """Return those that the race has no use for, or half if the user wants cubes."""
        splitting, cores = self._splitting, self._race.cores
        if splitting.scheduler is not None or splitting.levels == 0:
            return 0
        return max(cores - useful, (cores + 1) // 2 if splitting.is_asked_for else 0)

    def _noted(self, verdict: Verdict, winner: str) -> tuple[Verdict, str]:
        """Let the tree and the checkpoint know what the race has found."""
        self._conquest.learn(self._root, [("", Solution.of(verdict, self._formula))])
        self._has_told = True
        return verdict, winner

    def _news(self, winner: str) -> Iterator[tuple[Verdict, str]]:
        """Yield the tree's verdict when it is first known, and when it has its functions."""
        if self._root.is_done or (self._root.value is not None and not self._has_told):
            self._has_told = True
            facts = self._conquest.tree.evidence()
            if winner == "cubes" and len(facts) == 1:
                winner = self._conquest.root_winner
            join = partial(joined, self._formula, facts, self._run.task.certify)
            yield self._run.undone(join, size_of(self._formula)), winner
