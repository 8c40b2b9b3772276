"""What a Dask worker does with an order: run it in a process, which can be ended at any moment."""

import hashlib
import math
import pickle
from functools import partial
from pathlib import Path
from typing import Any

from sqpl._errors import LimitReached, SolverError
from sqpl._runtime.executor import Failure, Job, Link
from sqpl._runtime.limits import Limits
from sqpl._runtime.pool import Lost, Order
from sqpl._runtime.race import run_alone


def _source_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


# Orders hold private objects, which can differ between two commits of one version.
SOURCE_DIGEST = _source_digest()


def perform(packed: bytes, shared: bytes) -> bytes:
    """Bytes go in and out, since Dask would search and rebuild any other object."""
    from distributed import get_worker

    order: Order = pickle.loads(packed)
    worker: Any = get_worker()
    memory = (worker.memory_manager.memory_limit or 0) // worker.state.nthreads
    seconds = order.budget if math.isfinite(order.budget) else None
    limits = Limits(seconds, memory or None, _Released(worker))
    job = Job(partial(_unpacked, order, shared, limits.budget), (__name__, *order.modules))
    outcome: object
    try:
        outcome = run_alone(order.name, job, limits, {})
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


def _unpacked(order: Order, shared: bytes, memory: int, link: Link) -> object:
    return order.run(pickle.loads(shared), memory, link)
