"""Print an answer in sqpl's own way, or as the callers of another solver expect it."""

import argparse

STYLES = ("qdimacs", "depqbf", "quabs")
_WORDS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}


def add_foreign_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for scripts written for other solvers").add_argument
    add("--style", choices=STYLES, help="print as that solver does (default: qdimacs)")
    add("--partial-assignments", action="store_true", help="one V line, as older CAQE prints it")
    add("--partial-assignment", action="store_true", help="one V line, then r SAT, as QuAbS does")
    add("--no-dynamic-nenofex", action="store_true", help="ignored")
    add("--preprocessor", metavar="NAME", help="ignored")


def style_named_by(program: str) -> str:
    """A link named after a solver, such as depqbf or sqpl-quabs, prints in its style."""
    return next((style for style in STYLES if style in program.lower()), "qdimacs")


def answer_lines(
    arguments: argparse.Namespace, value: bool | None, move: list[object], counts: tuple[int, int]
) -> list[str]:
    style = arguments.style or style_named_by(arguments.program)
    one_line = [" ".join(map(str, ["V", *move, 0]))]
    if arguments.partial_assignment or (style == "quabs" and not arguments.qdo):
        # Callers take a first line other than "r UNSAT" for the values of a true formula.
        shown = arguments.partial_assignment and (value or move)
        return [*(one_line if shown else []), f"r {_WORDS[value]}"]
    if style == "depqbf" and not arguments.qdo:
        return [_WORDS[value]]
    lines = [f"s cnf {-1 if value is None else int(value)} {counts[0]} {counts[1]}"]
    if arguments.partial_assignments and move:
        lines += one_line
    else:
        lines += [f"V {literal} 0" for literal in move]
    if value is not None and style != "depqbf":
        lines.append("c Satisfiable" if value else "c Unsatisfiable")
    return lines
