"""A call below `sqpl warm` is served by a warm process, and behaves as a cold one."""

import json
import os
import pty
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import sqpl
from sqpl._cli.handover import ADDRESS
from sqpl._cli.styles import STYLES
from tests.cli.test_solve import FALSE, TRUE
from tests.hard import pigeonhole

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="warm calls need Linux")

# A call that does the work itself leaves a mark.
SCRIPT = f"""#!{sys.executable}
import os, sys
def mark(event, details):
    if event == "import" and details[0] == "sqpl._cli.dispatch":
        os.close(os.open(os.environ["MARK"], os.O_CREAT))
sys.addaudithook(mark)
from sqpl._cli.main import run
run()
"""
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def heed_signals():
    """A test run in the background, or below nohup, would pass on that it ignores these."""
    for number in signal.SIGINT, signal.SIGHUP:
        signal.signal(number, signal.SIG_DFL)


class Place:
    """A folder with programs and formulas, and the environment of a command below `sqpl warm`."""

    def __init__(self, folder):
        self.folder, self.mark = folder, folder / "mark"
        (folder / "bin").mkdir()
        (folder / "tmp").mkdir()
        for name in "sqpl", *(f"sqpl-{style}" for style in STYLES):
            (folder / "bin" / name).write_text(SCRIPT)
            (folder / "bin" / name).chmod(0o755)
        (folder / "true").write_bytes(TRUE)
        (folder / "false").write_bytes(FALSE)
        sqpl.Formula([], pigeonhole()).write(folder / "hard.qdimacs")
        self.cold = {k: v for k, v in os.environ.items() if k not in (ADDRESS, "PYTHONUNBUFFERED")}
        self.cold |= {"PATH": f"{folder}/bin:{os.environ['PATH']}", "MARK": str(self.mark)}
        self.cold |= {
            "TMPDIR": str(folder / "tmp"),
            "PYTHONPATH": str(Path(sqpl.__file__).parents[1]),
        }

    def start(self, words, environment, **more):
        settings = PIPES | {"start_new_session": True, "preexec_fn": heed_signals} | more
        return subprocess.Popen(words, env=environment, cwd=self.folder, **settings)

    def __enter__(self):
        self.top = self.start(
            ["sqpl", "warm", "--", "sh", "-c", f"echo ${ADDRESS}; cat"], self.cold
        )
        address = self.top.stdout.readline().decode().strip()
        self.warm = self.cold | {ADDRESS: address}
        self.server = psutil.Process(int(address.split("/")[2]))
        return self

    def __exit__(self, *_):
        self.top.communicate()

    def shell(self, line, environment):
        """Return the exit code, output and errors, and whether any call was cold."""
        self.mark.unlink(missing_ok=True)
        process = self.start(["bash", "-c", line], environment)
        streams = process.communicate(timeout=100)
        return (process.returncode, *streams), self.mark.exists()

    def hard_call(self, **more):
        """Return a caller, and the processes that work for it, once it has a worker."""
        until(lambda: not self.at_work())
        caller = self.start(
            ["sqpl", "--jobs=1", "--engine=search", "hard.qdimacs"], self.warm, **more
        )
        until(self.at_work)
        return caller, self.at_work()

    def at_work(self):
        """Return the calls that have workers, each followed by those."""
        found = []
        for call in self.server.children():
            with suppress(psutil.NoSuchProcess):
                found += [call, *workers] if (workers := call.children()) else []
        return found


def until(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)


def are_gone(processes):
    try:
        return all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in processes)
    except psutil.NoSuchProcess:
        return False


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    with Place(tmp_path_factory.mktemp("warm")) as opened:
        yield opened


@pytest.mark.parametrize(
    "line",
    [
        *(f"sqpl-{style} true; echo $?; sqpl-{style} -v -v < false" for style in STYLES),
        "sqpl-quabs --partial-assignment true; sqpl-caqe -c true; sqpl-depqbf --trace false",
        "cat true | sqpl --time-limit 60 /dev/stdin",
        "sqpl <(gzip < true) --certificate /dev/fd/7 7>&1",
        "sqpl /dev/fd/3; sqpl /dev/fd/4; sqpl /dev/fd/9",
        "(read -r line; sqpl; cat) < <(echo skipped; cat true)",
        "sqpl <&-; sqpl true >&-; echo $?; sqpl missing 2>&-",
        "sqpl true > /dev/full; sqpl true >> true",
        "cd bin; umask 027; sqpl ../true --certificate c.aag; stat -c %a c.aag;"
        " sqpl check ../true c.aag; rm c.aag",
        "ulimit -f 0; sqpl true --certificate c.aag",
        "COLUMNS=50 sqpl convert --help; sqpl --no-such-flag",
        "PYTHONIOENCODING=ascii sqpl $'missing-\\xc3\\xa9\\xff'",
        "sqpl --time-limit 0.2 hard.qdimacs",
        "sqpl --memory-limit 1 --engine search hard.qdimacs",
        "sqpl --verify --engine symbolic false",
    ],
)
def test_a_warm_call_gives_the_bytes_of_a_cold_one(place, line):
    cold, was_cold = place.shell(line, place.cold)
    assert was_cold and place.shell(line, place.warm) == (cold, False)


@pytest.mark.parametrize(
    "line",
    [
        f"{ADDRESS}=/proc/self/fd/99 sqpl true",
        f"{ADDRESS}=true sqpl true",
        "PYTHONOPTIMIZE=1 sqpl --help",
        "ulimit -v 8000000; sqpl true",
        'for n in {10..300}; do eval "exec $n<true"; done; sqpl /dev/fd/300',
        "sqpl true --certificate /dev/tty",
    ],
)
def test_a_call_that_cannot_be_served_solves_for_itself(place, line):
    assert place.shell(line, place.warm) == place.shell(line, place.cold)


@pytest.mark.parametrize("source", ["cat true", "xz < true", "yes c | head -9000; cat true"])
def test_looking_into_a_pipe_loses_nothing_of_it(place, source):
    line = f"exec < <({source}); wait $!; sqpl --time-limit 60"
    assert place.shell(line, place.warm) == place.shell("sqpl true", place.warm)


def test_another_installation_solves_for_itself(place, tmp_path):
    shutil.copytree(Path(sqpl.__file__).parent, tmp_path / "sqpl", copy_function=os.symlink)
    (tmp_path / "sqpl/__init__.py").unlink()
    text = Path(sqpl.__file__).read_text().replace(sqpl.__version__, "99")
    (tmp_path / "sqpl/__init__.py").write_text(text)
    (tmp_path / "script").write_text(SCRIPT)
    (_, output, _), _ = place.shell(f"{sys.executable} {tmp_path}/script --version", place.warm)
    assert output.startswith(b"sqpl 99\n")


def test_the_call_has_the_cores_and_limits_of_its_caller(place):
    def confine():
        import resource

        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
        os.nice(1)
        resource.setrlimit(resource.RLIMIT_CPU, (500, 600))

    caller, processes = place.hard_call(preexec_fn=confine)
    seen = [
        (each.cpu_affinity(), each.nice(), each.rlimit(psutil.RLIMIT_CPU))
        for each in [psutil.Process(caller.pid), *processes]
    ]
    caller.kill()
    caller.communicate()
    assert seen == [seen[0]] * len(seen)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_ends_the_call_and_its_workers(place, number):
    caller, processes = place.hard_call()
    assert json.loads(place.shell("sqpl --json true", place.warm)[0][1])["value"]  # They overlap.
    os.killpg(caller.pid, number)
    output, errors = caller.communicate()
    if number in (signal.SIGINT, signal.SIGTERM):
        assert (caller.returncode, errors) == (128 + number, b"sqpl: interrupted\n")
        assert output.startswith(b"s cnf -1 272 ")
    else:
        assert (caller.returncode, output, errors) == (-number, b"", b"")
    until(lambda: are_gone(processes))


def test_the_caller_dies_of_the_signal_that_kills_its_call(place):
    caller, processes = place.hard_call()
    processes[0].send_signal(signal.SIGUSR1)
    caller.communicate()
    assert caller.returncode == -signal.SIGUSR1
    until(lambda: are_gone(processes))


def test_a_stopped_caller_stops_its_call(place):
    caller, processes = place.hard_call()
    for number, is_stopped in (signal.SIGSTOP, True), (signal.SIGCONT, False):
        caller.send_signal(number)
        until(lambda s=is_stopped: all((p.status() == "stopped") == s for p in processes))
    caller.kill()
    caller.communicate()


def test_a_formula_typed_at_the_terminal_is_read_by_the_caller(place):
    keyboard, terminal = pty.openpty()
    place.mark.unlink(missing_ok=True)
    caller = place.start(["sqpl", "-"], place.warm, stdin=terminal)
    os.write(keyboard, TRUE + b"\x04\x04")
    caller.communicate()
    assert caller.returncode == 10 and place.mark.exists()
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize("is_killed", [False, True])
def test_nothing_outlives_the_command(tmp_path, is_killed):
    with Place(tmp_path) as place:
        caller, _ = place.hard_call()
        processes = psutil.Process(place.top.pid).children(recursive=True)
        assert not os.listdir(tmp_path / "tmp")
        assert os.readlink(place.warm[ADDRESS]).endswith("(deleted)")
        if is_killed:
            place.top.kill()
    assert is_killed or not place.server.is_running()
    caller.communicate()
    assert caller.returncode == -signal.SIGKILL
    until(lambda: are_gone(processes))
    assert place.shell("sqpl true", place.warm) == place.shell("sqpl true", place.cold)


def test_the_command_runs_as_it_would_alone(place):
    report = f"env -u {ADDRESS} -u _ | sort; grep ^Sig[BI] /proc/self/status; ls /dev/fd/"
    line = f"sh -c '{report}; exit 7'"
    alone, _ = place.shell(f"{line} 8<true; exit $?", place.cold)
    assert (
        alone[0] == 7
        and place.shell(f"sqpl warm -- {line} 8<true; exit $?", place.cold)[0] == alone
    )
    message = b"sqpl: error: missing: No such file or directory\n"
    assert place.shell("sqpl warm -- missing", place.cold)[0] == (127, b"", message)


def test_the_command_gets_each_signal_once(place):
    counter = (
        "import os, signal as s\n"
        "wanted = s.SIGINT, s.SIGTERM\n"
        "s.pthread_sigmask(s.SIG_BLOCK, wanted)\n"
        "print('ready', flush=True)\n"
        "while (got := s.sigwaitinfo(wanted)).si_signo == s.SIGINT:\n"
        "    print('passed on' if got.si_pid == os.getppid() else 'direct', flush=True)\n"
        "os.kill(os.getpid(), s.SIGHUP)"
    )
    top = place.start(["sqpl", "warm", "--", sys.executable, "-c", counter], place.cold, bufsize=0)
    assert top.stdout.readline() == b"ready\n"
    top.send_signal(signal.SIGINT)
    assert top.stdout.readline() == b"passed on\n"
    top.send_signal(signal.SIGSTOP)  # So that a second signal could not merge with the first.
    until(lambda: psutil.Process(top.pid).status() == "stopped")
    os.killpg(top.pid, signal.SIGINT)
    assert top.stdout.readline() == b"direct\n"
    top.send_signal(signal.SIGCONT)
    top.terminate()
    assert (top.communicate()[0], top.returncode) == (b"", -signal.SIGHUP)
