"""Jobs for the tests of the runtime, where a worker can import them."""

import os
import resource
import signal
import time

from sqpl._errors import LimitReached
from sqpl._runtime.job import Job
from sqpl._runtime.memory import MEGABYTE
from sqpl._runtime.race import run_alone


def crash(_):
    os.kill(os.getpid(), signal.SIGUSR1)


def fail(_):
    raise KeyError("a defect")


def hog(_):
    return [b"x" * MEGABYTE for _ in range(2000) if not time.sleep(0.001)]


def spin(link):
    while True:
        link.report({"work": {"process": os.getpid()}})


def answer_late(link):
    link.report({"work": {"steps": 3}})
    time.sleep(0.6)
    return 42


def hold(megabytes, seconds, link):
    """Keep memory for some seconds of this job's own time."""
    held = [b"x" * MEGABYTE for _ in range(megabytes) if not time.sleep(0.001)]
    for _ in range(int(100 * seconds)):
        time.sleep(0.01)
        link.report({})
    return len(held)


def echo(link):
    received = []
    while len(received) < 2:
        received += link.trade([])
    return received


def killed(times, card, *_):
    """Die as if from outside, on each of the first `times` starts."""
    with card.open("a") as file:
        file.write("x")
    if len(card.read_text()) <= times:
        os.kill(os.getpid(), signal.SIGKILL)
    return 42


def abort(_):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGABRT, signal.SIG_DFL)
    os.abort()


def count_and_then(job, _):
    yield from range(3)
    job(None)


def sleep(_):
    time.sleep(600)


def race_at_spinning(limits):
    limits.log("a notice")
    run_alone("inner", Job(spin), limits, {})


def race_with_a_hog(limits):
    try:
        run_alone("inner", Job(hog), limits, {})
    except LimitReached as limit:
        return f"outlived the {limit}"


def draft(path, limits):
    path.touch()
    try:
        limits.log("writing")
        sleep(None)
    finally:
        path.unlink()
