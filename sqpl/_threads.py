"""Make one call on a thread of its own, and wait for it."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

_Result = TypeVar("_Result")


def on_own_thread(call: Callable[[], _Result], stack_bytes: int = 0) -> _Result:
    """Return or raise what the call does. Even after Ctrl-C, the call does not outlast this one."""
    outcome: Future[_Result] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(call())
            except BaseException as error:
                outcome.set_exception(error)

    thread = threading.Thread(target=run)
    usual_bytes = threading.stack_size(stack_bytes) if stack_bytes else None
    try:
        thread.start()
        thread.join()
    finally:
        if usual_bytes is not None:
            threading.stack_size(usual_bytes)
        if not outcome.cancel():
            wait([outcome])
    return outcome.result()
