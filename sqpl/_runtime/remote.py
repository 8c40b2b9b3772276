"""What a Dask worker does with a job: run it in a process, which can be ended at any moment."""

import hashlib
import io
import math
import pickle
from functools import partial
from pathlib import Path
from typing import Any

from sqpl._errors import LimitReached, SolverError
from sqpl._runtime.job import Failure, Job, Link
from sqpl._runtime.limits import Limits
from sqpl._runtime.pool import Lost
from sqpl._runtime.race import run_alone


def _source_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


# Jobs hold private objects, which can differ between two commits of one version.
SOURCE_DIGEST = _source_digest()


def packed(job: Job, shared: object) -> bytes:
    """Pickle a job without the large object that all jobs share, and which travels on its own."""

    class Packer(pickle.Pickler):
        def persistent_id(self, each: object) -> bool | None:
            return each is shared is not None or None

    Packer(stream := io.BytesIO()).dump(job.run)
    return stream.getvalue()


def perform(name: str, modules: str, budget: float, work: bytes, shared: bytes) -> bytes:
    """Only plain values go in and out, since Dask would search and rebuild any other object."""
    from distributed import get_worker

    worker: Any = get_worker()
    memory = (worker.memory_manager.memory_limit or 0) // worker.state.nthreads
    limits = Limits(budget if math.isfinite(budget) else None, memory or None, _Released(worker))
    job = Job(partial(_unpacked, work, shared, limits.budget), (__name__, *modules.split()))
    outcome: object
    try:
        outcome = run_alone(name, job, limits, {})
    except SolverError as error:
        outcome = Failure(str(error))
    except LimitReached as limit:
        full = Failure("out of memory", out_of_memory=True)
        outcome = {"time limit": None, "memory limit": full}.get(str(limit), Lost())
    return pickle.dumps(outcome)


class _Released:
    """Dask does not interrupt a task that nobody wants any more, but it marks the task."""

    def __init__(self, worker: Any) -> None:
        self._worker = worker
        self._task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        return self._task.state == "cancelled" or self._worker.status.name in ("closing", "closed")


def _unpacked(work: bytes, shared: bytes, memory: int, link: Link) -> object:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, _: object) -> object:
            return pickle.loads(shared)

    link.memory = memory
    return Unpacker(io.BytesIO(work)).load()(link)
