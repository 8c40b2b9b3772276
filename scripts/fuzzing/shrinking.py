"""Make a failing file smaller, by dropping runs of lines and then single numbers."""

import re
from collections.abc import Callable


def shrunk(text: str, fails: Callable[[str], bool]) -> str:
    # A header may give too few clauses, but not too many.
    text = re.sub(r"^(p cnf \d+) \d+", r"\1 0", text)
    while True:
        before = text
        text = _without_runs(text.splitlines(keepends=True), fails)
        text = _without_runs(re.split(r"(?<=\d[ ,])", text), fails, longest=1)
        if text == before:
            return text


def _without_runs(pieces: list[str], fails: Callable[[str], bool], longest: int = 256) -> str:
    while longest:
        for start in reversed(range(0, len(pieces), longest)):
            rest = pieces[:start] + pieces[start + longest :]
            if fails("".join(rest)):
                pieces = rest
        longest //= 2
    return "".join(pieces)
