"""Read PDDL with the parser of unified-planning, and refuse by name what the planner lacks."""

import re
from typing import Any

from sqpl import InputError

_REQUIREMENTS = {
    *(":strips", ":typing", ":equality", ":adl", ":conditional-effects", ":contingent"),
    *(":negative-preconditions", ":disjunctive-preconditions", ":quantified-preconditions"),
    *(":existential-preconditions", ":universal-preconditions"),
}
_KEYWORDS = {
    *(":requirements", ":types", ":constants", ":predicates", ":action", ":parameters"),
    *(":precondition", ":effect", ":domain", ":objects", ":init", ":goal"),
}
_KEYWORD = re.compile(r"(?<![\w-]):[\w-]+")
_NOT_IN_DOMAIN = re.compile(r"\(\s*(either|oneof|unknown|probabilistic|increase|decrease)[\s(]")
_DECLARATION = re.compile(r"\(\s*:requirements[^()]*\)")
_HEADING = re.compile(r"\(\s*domain\s+[^\s()]+\s*\)")
_BARE_ACTION = re.compile(r"(\(\s*:action\s+[^\s()]++)(?!\s*:parameters)")
_PLACE = re.compile(r"line:? ?(\d+)", re.IGNORECASE)
_PLACE_TEXT = re.compile(r"[\s(.,]*(?:at char \d|(?:error )?(?:from )?line:).*", re.I | re.DOTALL)


def parse(domain: str, domain_source: str, problem: str, problem_source: str) -> Any:
    """Return unified-planning's `ContingentProblem`."""
    domain, problem = _cleaned(domain, domain_source), _cleaned(problem, problem_source)
    if found := _NOT_IN_DOMAIN.search(domain):
        raise _unsupported(f"{found[1]} in a domain", found, domain_source)
    # The parser takes unknown facts only under this requirement, which conformant files lack.
    domain = _HEADING.sub(r"\g<0> (:requirements :contingent)", domain, count=1)
    domain = _BARE_ACTION.sub(r"\1 :parameters ()", domain)
    _parsed(domain, None, domain_source)  # Alone first, to know in which file an error is.
    return _parsed(domain, problem, problem_source)


def _cleaned(text: str, source: str) -> str:
    """Drop comments and requirements, but keep every line where it is."""
    text = re.sub(r";[^\n]*", "", text.lower())
    if not text.strip():
        raise InputError("the file is empty", source)
    for found in _KEYWORD.finditer(text):
        if found[0] not in _REQUIREMENTS | _KEYWORDS:
            raise _unsupported(found[0], found, source)
    return _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)


def _unsupported(feature: str, found: re.Match[str], source: str) -> InputError:
    line = found.string.count("\n", 0, found.start()) + 1
    return InputError(f"{feature} is not supported", source, line)


def _parsed(domain: str, problem: str | None, source: str) -> Any:
    try:
        from unified_planning.environment import get_environment
        from unified_planning.io import PDDLReader
    except ImportError:
        raise InputError("reading PDDL needs the extra `plan`: pip install '.[plan]'") from None
    get_environment().error_used_name = False  # PDDL lets a type and a predicate share a name.
    try:
        return PDDLReader().parse_problem_string(domain, problem)
    except RecursionError:
        raise InputError("the parentheses are nested too deeply", source) from None
    except MemoryError:
        raise
    except Exception as error:  # The parser reports bad input with all kinds of exception.
        text = f"{error} is not declared" if isinstance(error, KeyError) else str(error)
        place = _PLACE.search(text)
        cause = " ".join(_PLACE_TEXT.sub("", text).split()) or "this is not valid PDDL"
        raise InputError(cause, source, int(place[1]) if place else None) from None
