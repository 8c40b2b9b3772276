"""Do the runs that a results folder still lacks."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from sqpl._bench import pools
from sqpl._bench.instances import Instance
from sqpl._bench.records import Entrant
from sqpl._bench.runner import Job, Probe
from sqpl._bench.solvers import Solver
from sqpl._bench.store import ResultsFolder
from sqpl._runtime.pool import Pool


def complete(
    store: ResultsFolder,
    instances: Sequence[Instance],
    solvers: Iterable[Solver],
    pool: Pool,
    show: Callable[[int, int], None],
) -> None:
    """`show` gets the numbers of finished and of all runs."""
    results = store.results
    digests = {run.instance: run.sha256 for run in results.runs}
    for instance in instances:
        if digests.get(instance.name, instance.sha256) != instance.sha256:
            raise store.clash(f"on a different {instance.name}")
    versions = {}
    for solver in solvers:
        (versions[solver],) = pools.results(pool, [Probe(solver)], lambda: None)
        store.enter(solver.name, Entrant(list(solver.words), versions[solver]))
    store.save()
    stored = Counter((run.instance, run.solver) for run in results.runs)
    # Formula by formula, so that a part of a benchmark is already a fair comparison. Repeats come
    # round by round, so that a busy minute of the machine does not hit all runs of one formula.
    pairs = [(instance, solver) for instance in instances for solver in versions]
    rounds = range(results.repeat)
    missing = [(i, s) for done in rounds for i, s in pairs if stored[i.name, s.name] <= done]
    wanted, earlier = len(pairs) * results.repeat, len(results.runs)
    jobs = (Job(i, i.path.read_bytes(), s, versions[s], results.conditions) for i, s in missing)

    def tick() -> None:
        show(wanted - len(missing) + len(results.runs) - earlier, wanted)

    tick()
    for run in pools.results(pool, jobs, tick):
        store.add(run)
