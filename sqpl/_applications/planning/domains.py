"""Generate planning problems, each as a PDDL domain and a problem."""

from collections.abc import Iterable
from random import Random

_BOMB = """\
(define (domain bomb)
  (:requirements :strips :typing :negative-preconditions :conditional-effects)
  (:types package toilet)
  (:predicates (armed ?p - package) (clogged ?t - toilet))
  (:action dunk
    :parameters (?p - package ?t - toilet)
    :precondition (not (clogged ?t))
    :effect (and (when (armed ?p) (not (armed ?p))){clog}))
  (:action flush
    :parameters (?t - toilet)
    :precondition (clogged ?t)
    :effect (not (clogged ?t))))
"""

_DUNGEON = """\
(define (domain dungeon)
  (:requirements :adl)
  (:types item pool monster)
  (:predicates (holds ?i - item) (offers ?p - pool ?i - item) (used ?p - pool)
               (recipe ?a ?b ?c - item) (found ?i - item) (needs ?m - monster ?i - item)
               (inside) (won))
  (:action pick
    :parameters (?p - pool ?i - item)
    :precondition (and (offers ?p ?i) (not (used ?p)) (not (inside)))
    :effect (and (holds ?i) (used ?p)))
  (:action trade
    :parameters (?a ?b ?c - item)
    :precondition (and (recipe ?a ?b ?c) (holds ?a) (holds ?b) (not (inside)))
    :effect (and (holds ?c) (not (holds ?a)) (not (holds ?b))))
  (:action enter
    :parameters ()
    :precondition (not (inside))
    :effect (and (inside) (forall (?i - item) (when (found ?i) (holds ?i)))))
  (:action fight
    :parameters (?m - monster)
    :precondition (inside)
    :effect (when (forall (?i - item) (imply (needs ?m ?i) (holds ?i))) (won))))
"""


def bomb(size: int, toilets: int | None = None) -> tuple[str, str]:
    """One of the packages holds a bomb, which dunking disarms. Given toilets clog."""
    if size < 1 or (toilets is not None and toilets < 1):
        raise ValueError("there must be at least one package and one toilet")
    packages = _names("p", size)
    objects = {"package": packages, "toilet": _names("t", toilets or 1)}
    start = [_list("oneof", (f"(armed {package})" for package in packages))]
    goal = _list("and", (f"(not (armed {package}))" for package in packages))
    domain = _BOMB.format(clog=" (clogged ?t)" if toilets else "")
    return domain, _problem("bomb", objects, start, goal)


def dungeon(size: int, seed: int = 0) -> tuple[str, str]:
    """Pick an item from each of `size` pools and trade, so as to beat some monster.

    On entering, the player finds one of `size` relics, and cannot know which. For each relic one
    monster falls to a hidden choice of items, so there is always a plan; another is random.
    """
    if size < 2:
        raise ValueError("there must be at least two pools")
    random = Random(seed)

    def two_of(names: list[str]) -> list[str]:
        return sorted(names, key=lambda _: random.random())[:2]  # Only `random` is stable.

    items, relics, pools = _names("i", 3 * size), _names("r", size), _names("p", size)
    offers = [items[3 * index : 3 * index + 3] for index in range(size)]
    hidden = [two_of(offered)[0] for offered in offers]
    start = [f"(offers {p} {i})" for p, offered in zip(pools, offers, strict=True) for i in offered]
    start += [f"(recipe {hidden[0]} {hidden[1]} sword)", f"(recipe {' '.join(two_of(items))} axe)"]
    monsters = _names("m", 2 * size)
    for index, monster in enumerate(monsters):
        arsenal = [*hidden[2:], "sword"] if index % 2 else [*items, "axe"]
        start += [f"(needs {monster} {item})" for item in (relics[index // 2], *two_of(arsenal))]
    start.append(_list("oneof", (f"(found {relic})" for relic in relics)))
    objects = {"item": [*items, *relics, "sword", "axe"], "pool": pools, "monster": monsters}
    return _DUNGEON, _problem("dungeon", objects, start, "(won)")


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]


def _list(head: str, parts: Iterable[str]) -> str:
    return f"({' '.join([head, *parts])})"


def _problem(domain: str, objects: dict[str, list[str]], start: list[str], goal: str) -> str:
    typed = _list(":objects", (f"{' '.join(names)} - {kind}" for kind, names in objects.items()))
    facts = "\n    ".join(start)
    return (
        f"(define (problem {domain}-task)\n  (:domain {domain})\n  {typed}\n"
        f"  (:init\n    {facts})\n  (:goal {goal}))\n"
    )
