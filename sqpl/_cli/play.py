"""Play the losing side of a formula against the winning strategy.

Type or pipe your moves as literals, such as `x -y` or `3 -4`. A 0 ends the turn, and makes the
variables that you left out false. Without a certificate or proof, the formula is solved first.

Exits with 0 if the strategy wins, 1 if you do, and 2 on bad input.
"""

import argparse
import sys
from collections.abc import Iterator, Mapping

import sqpl
from sqpl._api.game import Name, name_from, numbered_names
from sqpl._api.limits import LimitReached
from sqpl._cli.inputs import add_prefix, is_standard_input, read_evidence, read_formula
from sqpl._cli.limits import add_limits, held, limits_of
from sqpl._cli.output import complain

_INPUT = "standard input"
_MOST_NAMES_SHOWN = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="a formula")
    add_prefix(parser)
    parser.add_argument("strategy", nargs="?", metavar="CERTIFICATE", help="a certificate or proof")
    add_limits(parser, jobs=False)


def run(arguments: argparse.Namespace) -> int:
    if is_standard_input(arguments.formula) or is_standard_input(arguments.strategy):
        arguments.refuse("standard input is for your moves, so name a file")
    try:
        formula, value, game = held("play", lambda _: _prepared(arguments), limits_of(arguments))
    except LimitReached as limit:
        raise sqpl.InputError(f"no strategy was found: {limit}", arguments.formula) from None
    side = "universal" if value else "existential"
    print(f"the formula is {_word(value)}; you set the {side} variables")
    _show(game.moves)
    # A named variable also goes by the number that `sqpl convert` gives it.
    _converse(game, numbered_names(formula))
    won = game.outcome == value
    print(f"the matrix is {_word(game.outcome)}: {'sqpl wins' if won else 'you win'}")
    return 0 if won else 1


def _prepared(arguments: argparse.Namespace) -> tuple[sqpl.Formula, bool | None, sqpl.Game]:
    """Return the formula, its value and the game. Limits hold for this, and not for playing."""
    formula = read_formula(arguments.formula, arguments.prefix)
    if arguments.strategy is not None:
        strategy = read_evidence(arguments.strategy, formula)
        if isinstance(strategy, sqpl.Result):
            cause = "is a solver's answer, which holds no strategy"
            raise sqpl.InputError(cause, arguments.strategy)
    else:
        result = sqpl.solve(formula, certificate=True)
        if result.certificate is None:
            raise LimitReached(result.reason)
        strategy = result.certificate
    return formula, strategy.value, sqpl.Game(formula, strategy)


def _converse(game: sqpl.Game, aliases: Mapping[str, Name]) -> None:
    typed = sys.stdin is not None and sys.stdin.isatty()
    for number, words in enumerate(_lines(game, typed), 1):
        try:
            _play(game, words, aliases)
        except ValueError as error:
            if not typed:
                raise sqpl.InputError(str(error), _INPUT, number) from None
            complain(str(error))


def _lines(game: sqpl.Game, typed: bool) -> Iterator[list[str]]:
    while pending := game.pending:
        shown = " ".join(map(str, pending[:_MOST_NAMES_SHOWN]))
        shown += " ..." if len(pending) > _MOST_NAMES_SHOWN else ""
        if typed:
            print(f"your move ({shown}): ", end="", flush=True)
        line = sys.stdin.buffer.readline() if sys.stdin is not None else b""
        if not line:
            raise sqpl.InputError(f"the moves end before the game does; set {shown}", _INPUT)
        yield line.decode("utf-8-sig", errors="replace").replace(",", " ").split()


def _play(game: sqpl.Game, words: list[str], aliases: Mapping[str, Name]) -> None:
    """A line may hold part of a turn, or several turns."""
    pending = dict.fromkeys(game.pending, False)
    turn: dict[Name, bool] = {}
    just_ended = False
    for word in words:
        bare = word.removeprefix("-")
        name = name_from(bare) if name_from(bare) in pending else aliases.get(bare, bare)
        if name in pending and name not in turn:
            turn[name] = word == bare
        elif word != "0":
            raise ValueError(f"variable {bare} is not yours to set in this turn")
        elif just_ended:  # This 0 closes a turn that was complete without it.
            just_ended = False
            continue
        else:
            turn = pending | turn
        just_ended = len(turn) == len(pending) and name in pending
        if len(turn) == len(pending):
            _show(game.move(turn))
            pending, turn = dict.fromkeys(game.pending, False), {}
    game.move(turn)


def _show(moves: Mapping[Name, bool]) -> None:
    if moves:
        literals = (f"{'' if value else '-'}{name}" for name, value in moves.items())
        print("sqpl plays", *literals, flush=True)


def _word(value: bool | None) -> str:
    return "true" if value else "false"
