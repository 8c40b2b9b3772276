"""Translate the command lines of other solvers into sqpl's own.

A flag that sqpl has under another name is renamed. One that only tunes another solver's algorithm
is ignored. One that asks for something else than sqpl would do is refused.
"""

import argparse
import os
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sqpl._cli.styles import style_named_by


class _Flag(NamedTuple):
    """With neither `own` nor `refusal`, the flag is ignored."""

    takes_value: bool = False
    own: str = ""  # What sqpl calls it.
    refusal: str = ""


def _tuning(switches: str, settings: str = "") -> dict[str, _Flag]:
    with_value = dict.fromkeys(settings.split(), _Flag(takes_value=True))
    return dict.fromkeys(switches.split(), _Flag()) | with_value


_STATS = _Flag(own="--stats")
_CAQE_LEVELS = ("overview", "detailed")
_COUNTED_LIMIT = _Flag(refusal="sqpl limits time, not steps; use --max-secs")
_ENUMERATION = _Flag(refusal="sqpl does not enumerate; see sqpl eliminate")
_SYNTHESIS = _Flag(refusal="use sqpl eliminate --universal-inputs, with -o or --functions")
_AIGER_READING = _Flag(refusal="sqpl reads AIGER only as QAIGER")
_CERTIFY = _Flag(own="--certificate=-")

_FLAGS = {
    "depqbf": {
        **_tuning(
            "--long-dist-res --traditional-qcdcl --no-lazy-qpup --no-qpup-cdcl --no-qpup-sdcl"
            " --no-cdcl --no-sdcl --no-pure-literals --no-spure-literals --no-unit-mtf"
            " --no-res-mtf --no-qbce-dynamic --qbce-preprocessing --qbce-inprocessing"
            " --no-trivial-truth --no-trivial-falsity --incremental-use",
            "--dep-man --dec-heur --lclauses-init-size --lcubes-init-size --lclauses-resize-value"
            " --lcubes-resize-value --orestart-dist-init --orestart-dist-inc --irestart-dist-init"
            " --irestart-dist-inc --qbce-witness-max-occs --qbce-max-clause-size",
        ),
        "--max-secs": _Flag(True, "--time-limit"),
        "--max-space": _Flag(True, "--memory-limit"),
        "--max-dec": _COUNTED_LIMIT,
        "--max-btracks": _COUNTED_LIMIT,
        "--trace=qrp": _Flag(own="--trace"),
        "--trace=bqrp": _Flag(refusal="sqpl writes only ASCII traces; use --trace"),
        "--pretty-print": _Flag(refusal="use sqpl convert"),
    },
    "quabs": {
        **_tuning(
            "",
            "--preprocessing --miniscoping --assignment-minimization --use-partial-deref"
            " --num-variables",
        ),
        "--statistics": _STATS,
        "--num-threads": _Flag(True, "--jobs"),
    },
    "caqe": {
        **_tuning(
            "",
            "--miniscoping --expansion-refinement --dependency-schemes --strong-unsat-refinement"
            " --refinement-literal-subsumption --build-conflict-clauses"
            " --conflict-clause-expansion --abstraction-equivalence --config",
        ),
        **{f"--statistics{gap}{level}": _STATS for gap in "= " for level in _CAQE_LEVELS},
    },
    "qute": {
        **_tuning(
            "--no-phase-saving --use-activity-threshold --no-restarts --prefix-mode --verbose",
            "--dependency-learning --decision-heuristic --phase-heuristic --restarts --rrs"
            " --model-generation --watched-literals --out-of-order-decisions --LBD-threshold"
            " --initial-clause-DB-size --initial-term-DB-size --clause-DB-increment"
            " --term-DB-increment --clause-removal-ratio --term-removal-ratio --exponent"
            " --constraint-activity-inc --constraint-activity-decay --var-activity-inc"
            " --var-activity-decay --inner-restart-distance --outer-restart-distance"
            " --restart-multiplier",
        ),
        "--print-stats": _STATS,
    },
    "cqesto": {
        **_tuning("--no-a --no-s --no-u --no-f --no-l --no-p --no-e"),
        "--enumerate": _ENUMERATION,
    },
    "cadet": {
        **_tuning(
            "--cegar --cegar_only --cegar_soft_conflict_limit --case_splits --minimize --qbce"
            " --pg --pure_literals --sat_by_qbf --delay_conflicts --no_colors --debugging"
        ),
        "--qbfcert": _Flag(own="--convention=qbfcert"),
        "--qdimacs_out": _Flag(own="--qdo"),
        "--functional-synthesis": _SYNTHESIS,
        "--aiger_negated": _AIGER_READING,
        "--aiger_controllable_inputs": _AIGER_READING,
    },
}
_IN_EVERY_STYLE = {
    **{name: flag for flags in _FLAGS.values() for name, flag in flags.items()},
    **_tuning("-v -vv -vvv"),
    "-c": _CERTIFY,
    "-c stdout": _CERTIFY,
}
# The solvers disagree on these.
_IN_ONE_STYLE = {
    "qute": {"--trace": _Flag(refusal="sqpl does not write Qute's traces; use --proof")},
    "cqesto": {**_tuning("-a -s -u -f -l -p -e -es"), "-X": _ENUMERATION},
    "pedant": {"-v": _Flag(own="--version")},
    "cadet": {
        **_tuning("--miniscoping", "-v"),
        "-c": _Flag(True, "--certificate"),
        "-s": _Flag(True, "--seed"),
        "-f": _SYNTHESIS,
        "-e": _SYNTHESIS,
    },
}


def parse(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    """Parse the words of `sqpl solve`. The result has its `style`, and the `ignored` flags."""
    style = _chosen_style(words) or style_named_by(parser.get_default("program"))
    flags = _IN_EVERY_STYLE | _IN_ONE_STYLE.get(style or "", {})
    if style != "depqbf" and flags["-v"] == _Flag():
        words = _without_verbosity_levels(words)
    own, ignored = _translated(parser, words, flags)
    arguments, extra = parser.parse_known_args(own)
    arguments.ignored = ignored
    implied = "pedant" if arguments.cnf or arguments.aag or arguments.aig else "qdimacs"
    arguments.style = style or implied
    seconds, extra = _bare_number(arguments, extra)
    if extra:
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    if seconds is not None:
        if arguments.time_limit is not None:
            parser.error(f"the number {seconds} would be a second time limit")
        if style != "depqbf" and (flag := _flag_before(seconds, words)):
            parser.error(f"{flag} takes no value; for a time limit, use --time-limit {seconds}")
        arguments.time_limit = float(seconds)
    return arguments


def _chosen_style(words: Sequence[str]) -> str | None:
    """The style decides how the other words are read, so it is looked up before them."""
    if not any(word.startswith("--style") for word in words):
        return None
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--style", nargs="?")
    style: str | None = parser.parse_known_args(words)[0].style
    return style


def _translated(
    parser: argparse.ArgumentParser, words: Sequence[str], flags: dict[str, _Flag]
) -> tuple[list[str], list[str]]:
    """Return sqpl's own words, and the names of the flags that were dropped."""
    own: list[str] = []
    ignored: list[str] = []
    pending = list(words)
    while pending and pending[0] != "--":
        word = pending.pop(0)
        if pending and f"{word} {pending[0]}" in flags:
            word += f" {pending.pop(0)}"
        name, joined, value = (word, "", "") if word in flags else word.partition("=")
        flag = flags.get(name)
        if flag is None:
            own.append(word)
            continue
        if flag.refusal:
            parser.error(f"{name} is not supported: {flag.refusal}")
        if joined and not flag.takes_value:
            parser.error(f"{name} takes no value")
        if flag.takes_value and not joined:
            if not pending or pending[0].startswith("--"):
                parser.error(f"{name} needs a value")
            value = pending.pop(0)
        if not flag.own:
            ignored.append(name)
        else:
            own.append(f"{flag.own}={value}" if flag.takes_value else flag.own)
    return own + pending, list(dict.fromkeys(ignored))


def _without_verbosity_levels(words: Sequence[str]) -> list[str]:
    """DepQBF's -v is a switch, but for most solvers a level follows it."""
    return [
        word
        for before, word in pairwise(["", *words])
        if before != "-v" or not word.isdecimal() or os.path.exists(word)
    ]


def _bare_number(arguments: argparse.Namespace, extra: list[str]) -> tuple[str | None, list[str]]:
    """DepQBF takes a number, before or after the file, as its time limit. Split that off."""
    if len(extra) == 1 and extra[0].isdecimal():
        return extra[0], []
    file = arguments.file or ""
    if file.isdecimal() and not os.path.exists(file):
        if len(extra) == 1 and (extra[0] == "-" or not extra[0].startswith("-")):
            arguments.file = extra[0]
            return file, []
        if arguments.style == "depqbf":
            arguments.file = None
            return file, extra
    return None, extra


def _flag_before(number: str, words: Sequence[str]) -> str | None:
    """Return the flag whose value the bare number may be meant as. DepQBF's switches have none."""
    switches = {name for name, flag in _FLAGS["depqbf"].items() if not flag.takes_value}
    switches |= {"--qdo", "--trace", "--no-dynamic-nenofex", "-", "--"}
    before = [first for first, word in pairwise(["", *words]) if word == number]
    if all(word.startswith("-") and "=" not in word and word not in switches for word in before):
        return before[-1]
    return None
