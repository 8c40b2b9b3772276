"""What `--solver` names, and the command line that runs it."""

import os
import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import sqpl
from sqpl._api.requests import ENGINES, SIMPLIFIERS
from sqpl._bench.text import printable

VIRTUAL_BEST = "virtual best"
# A peer may be called bloqqer+search, so only our own steps make a chain.
_ENGINE = rf"(({'|'.join(['negation', *SIMPLIFIERS])})\+)*({'|'.join(ENGINES)})"


@dataclass(frozen=True)
class Solver:
    name: str
    words: tuple[str, ...]

    @property
    def is_engine(self) -> bool:
        return re.fullmatch(_ENGINE, self.words[0]) is not None

    @property
    def certifies(self) -> bool:
        return self.is_engine or any("{certificate}" in word for word in self.words)

    def command(self, file: str, certificate: str, certify: bool) -> list[str]:
        if self.is_engine:
            # One core, like the peers, unless the solver's own words say otherwise.
            wish = ["--certificate", certificate] if certify else []
            return sqpl_command("--jobs", "1", "--engine", *self.words, *wish, file)
        values = {"{file}": file, "{certificate}": certificate}
        words = [re.sub("{file}|{certificate}", lambda m: values[m[0]], w) for w in self.words]
        return words if any("{file}" in word for word in self.words) else [*words, file]

    def environment(self) -> dict[str, str]:
        return sqpl_environment() if self.is_engine else {}


def sqpl_command(*words: str) -> list[str]:
    return [sys.executable, "-P", "-m", "sqpl", *words]


def sqpl_environment() -> dict[str, str]:
    """Make `sqpl_command` run this very copy of sqpl, installed or not."""
    home = str(Path(sqpl.__file__).parents[1])
    return {"PYTHONPATH": os.pathsep.join(filter(None, [home, os.environ.get("PYTHONPATH")]))}


def parse_solver(text: str) -> Solver:
    """Read "ENGINE [OPTIONS]", "NAME=ENGINE [OPTIONS]" or "NAME=COMMAND", or raise ValueError."""
    name, equals, command = text.partition("=")
    if re.match(rf"{_ENGINE}($| +-)", text):
        name, command = text, text
    elif not equals:
        raise ValueError(f"{text!r} is neither an engine ({', '.join(ENGINES)}) nor NAME=COMMAND")
    try:
        words = tuple(shlex.split(command))
    except ValueError as error:
        raise ValueError(f"cannot split the command in {text!r}: {str(error).lower()}") from None
    if not name.strip() or not words:
        raise ValueError(f"{text!r} needs both a name and a command")
    if name.strip() == VIRTUAL_BEST:
        raise ValueError(f"the name {VIRTUAL_BEST!r} is taken")
    return Solver(printable(name.strip()), words)
