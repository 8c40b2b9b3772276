"""The work that is done where the solvers are: on this machine, or on a cluster's worker."""

import io
import json
import shutil
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import sqpl
from sqpl._bench.instances import Instance
from sqpl._bench.measure import Measurement, Stage, first_line
from sqpl._bench.records import VERDICTS, Conditions, Run
from sqpl._bench.solvers import Solver, sqpl_command, sqpl_environment
from sqpl._bench.text import printable
from sqpl._formats.source import read_bytes

_VERDICT_OF = {10: "true", 20: "false", 0: "unknown", None: "error"}
_ENGINE_PROBE_SECONDS = 60
_PEER_PROBE_SECONDS = 3
_BAD_USAGE = 2


@dataclass(frozen=True)
class Probe:
    """Return a solver's version, or raise InputError if it cannot run at all."""

    solver: Solver

    def __call__(self) -> str:
        solver = self.solver
        with _stage(Conditions.memory_limit) as stage:
            if solver.is_engine:
                formula = stage.folder / "empty.qdimacs"
                formula.write_text("p cnf 0 0\n")
                command = solver.command(str(formula), "", certify=False)
                found = stage.measure(command, _ENGINE_PROBE_SECONDS, solver.environment())
                if found.code == _BAD_USAGE:
                    cause = found.complaint.removeprefix("sqpl: error: ")
                    raise sqpl.InputError(f"solver {solver.name}: {cause}")
                return f"sqpl {sqpl.__version__}"
            if not shutil.which(solver.words[0]):
                raise sqpl.InputError(f"solver {solver.name}: cannot run {solver.words[0]!r}")
            output = stage.folder / "output"
            command = solver.command("--version", str(stage.folder / "unused"), certify=False)
            found = stage.measure(command, _PEER_PROBE_SECONDS, {}, output)
            return (first_line(output) or first_line(stage.errors)) if found.code == 0 else ""


@dataclass(frozen=True)
class Job:
    """One run. It carries the file's content, so that a cluster needs no shared disk."""

    instance: Instance
    content: bytes
    solver: Solver
    version: str
    conditions: Conditions

    def __call__(self) -> Run:
        solver, conditions = self.solver, self.conditions
        run = Run(
            self.instance.name,
            solver.name,
            "error",
            version=self.version,
            host=printable(socket.gethostname()),
            sha256=self.instance.sha256,
        )
        with _stage(conditions.memory_limit) as stage:
            # Under a fixed name, so that no solver or wrapper script ever meets the user's.
            formula = stage.folder / f"formula{self.instance.suffix}"
            certificate = stage.folder / "certificate.aig"
            try:
                formula.write_bytes(read_bytes(io.BytesIO(self.content)))
            except sqpl.InputError as error:
                return replace(run, detail=error.cause)
            command = solver.command(str(formula), str(certificate), conditions.certify)
            found = stage.measure(command, conditions.time_limit, solver.environment())
            verdict = found.limit or _VERDICT_OF.get(found.code, "error")
            run = replace(
                run,
                verdict=verdict,
                wall_seconds=found.wall,
                cpu_seconds=found.cpu,
                peak_mb=found.megabytes,
                exit_code=found.code,
                detail=_complaint(found, stage) if verdict in ("unknown", "error") else "",
            )
            if not (conditions.certify and solver.certifies and verdict in VERDICTS):
                return run
            if not certificate.is_file():
                return replace(run, certificate="missing", detail=_complaint(found, stage))
            return self._checked(run, stage, formula, certificate)

    def _checked(self, run: Run, stage: Stage, formula: Path, certificate: Path) -> Run:
        output = stage.folder / "output"
        command = sqpl_command("check", "--json", str(formula), str(certificate))
        found = stage.measure(command, self.conditions.check_time_limit, sqpl_environment(), output)
        if found.limit:
            status, detail = found.limit, ""
        elif found.code in (0, 1) and output.stat().st_size:
            finding = json.loads(output.read_bytes())
            if found.code:
                status, detail = "invalid", printable(finding["reason"])
            elif finding["value"] != (run.verdict == "true"):
                status, detail = "invalid", "it proves the opposite verdict"
            else:
                status, detail = "valid", ""
        else:
            unreadable = found.code == _BAD_USAGE and certificate.name in found.complaint
            status, detail = "invalid" if unreadable else "error", _complaint(found, stage)
        return replace(
            run,
            certificate=status,
            check_seconds=found.wall,
            certificate_bytes=certificate.stat().st_size,
            detail=detail,
        )


def _complaint(found: Measurement, stage: Stage) -> str:
    return found.complaint.replace(f"{stage.folder}/", "")


@contextmanager
def _stage(megabytes: float) -> Iterator[Stage]:
    with TemporaryDirectory(prefix="sqpl-bench-", ignore_cleanup_errors=True) as folder:
        yield Stage(Path(folder), megabytes)
