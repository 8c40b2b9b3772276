"""Build the automata, search their plies, and turn the first zone into a verdict."""

from sqpl._bdd.forest import OverBudget, bits_of
from sqpl._containers.arrays import to_ints
from sqpl._engines.game.board.cells import cells_of, is_lifted
from sqpl._engines.game.board.lifting import lifted
from sqpl._engines.game.board.plies import Ply, plies_of
from sqpl._engines.game.board.search import PlySearch, Progress
from sqpl._engines.game.board.strategy import definitions
from sqpl._engines.game.board.zones import ZoneTable
from sqpl._engines.game.settings import Settings
from sqpl._steps.outcome import Qbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.recovered import RecoveredCircuit

_MOST_PLIES = 200  # The search recurses on them.
_RECENT_ZONES = 2048
_MOST_ZONES = 1 << 30
_BYTES_PER_ZONE = 200  # And one for each state.
_BYTES_PER_ENTRY = 48  # Of the automata and of the tables of moves, with all that comes of it.
_FEW_ENTRIES = 1 << 16


def solve(formula: Qbf, circuit: RecoveredCircuit, task: Task, settings: Settings) -> Verdict:
    """Raise `OverBudget`, before any search, if the formula has no narrow cells that fit."""
    outer = formula.outer_level
    most_entries = _FEW_ENTRIES + task.memory // (2 * _BYTES_PER_ENTRY)
    with task.stats.timed("cells"):
        aig, roots, levels = circuit.aig, circuit.conjuncts(), formula.levels
        if not is_lifted(aig, roots, levels):
            aig, roots, levels = lifted(aig, roots, levels)
        cells = cells_of(aig, roots, levels, most_entries, merges=not task.certify)
        plies = plies_of(cells.cuts, levels, settings.moves_per_ply, most_entries)
    if len(plies) > _MOST_PLIES:
        raise OverBudget
    task.stats.set("cells", cells=len(cells.start), plies=len(plies))
    progress, search = Progress(task.stats), None
    for ply in reversed(plies):
        table = _table(ply, task.memory // (2 * len(plies)))
        search = PlySearch(ply, search, table, progress, task.certify or ply.level == outer)
    assert search is not None
    search.position = to_ints(cells.start)
    with task.stats.timed("search"):
        zone = search.zone()
    task.stats.set("search", positions=progress.positions)
    value = bool(zone.value)
    if task.certify:
        with task.building_functions(value):
            found = definitions(circuit.aig, cells, plies, zone)
            own = [each for each in found if each[0] <= formula.variable_count]
            return circuit.verdict(formula, value, own)
    true = []
    for ply in plies:
        if ply.level == outer and outer % 2 != value:
            move = zone.move if zone.reasons else ply.default  # Only a safe zone has no reason.
            true += [ply.variables[bit] for bit in bits_of(ply.assignments[move])]
            zone = zone.reasons[0] if zone.reasons else zone
    return circuit.completed(Verdict.with_first_move(formula, value, true))


def _table(ply: Ply, memory: int) -> ZoneTable:
    zones = min(memory // (_BYTES_PER_ZONE + len(ply.states)), _MOST_ZONES)
    return ZoneTable(len(ply.states), min(_RECENT_ZONES, zones // 2), zones // 2)
