"""Read PDDL with the parser of unified-planning, and refuse by name what the planner lacks."""

import re
from typing import Any

from sqpl import InputError
from sqpl._applications.planning.nesting import forms_of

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
_VARIABLE = re.compile(r"\?[\w-]+")
_DECLARATION = re.compile(r"\(\s*:requirements[^()]*\)")
_HEADING = re.compile(r"\(\s*domain\s+[^\s()]+\s*\)")
_BARE_ACTION = re.compile(r"(\(\s*:action\s+[^\s()]++)(?!\s*:parameters)")
_PLACE = re.compile(r"line:? ?(\d+)", re.IGNORECASE)
_PLACE_TEXT = re.compile(r"[\s(.,]*(?:at char \d|(?:error )?(?:from )?line:).*", re.I | re.DOTALL)


def parse(domain: str, domain_source: str, problem: str, problem_source: str) -> Any:
    """Return unified-planning's `ContingentProblem`."""
    domain, problem = _cleaned(domain, domain_source), _cleaned(problem, problem_source)
    if found := _NOT_IN_DOMAIN.search(domain):
        raise _unsupported(f"{found[1]} in a domain", domain, found.start(), domain_source)
    problem = _with_false_facts(problem)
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
            raise _unsupported(found[0], text, found.start(), source)
    # The parser would drop the outer condition, and the quantifier even if its type is empty.
    for form in forms_of(text, ("when", "forall", "exists")):
        variables, _, body = text[form.start : form.end].partition(")")
        if form.head == "when" and "when" in form.above:
            raise _unsupported("a when inside a when", text, form.start, source)
        if form.head != "when" and set(_VARIABLE.findall(variables)) - {*_VARIABLE.findall(body)}:
            raise _unsupported("a quantifier with an unused variable", text, form.start, source)
    return _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)


def _with_false_facts(problem: str) -> str:
    """The parser ignores (not p) in the initial state, which matters if p is also under a oneof."""
    hidden = "".join(
        problem[f.start : f.end] for f in forms_of(problem, ("oneof", "or", "unknown"))
    )
    pieces: list[str] = []
    position = 0
    for form in forms_of(problem, ("not",)):
        fact = problem[form.start : form.end]
        predicate = fact[1:].partition("(")[2].replace(")", " ").split()[:1]
        if form.above[1:] in ((":init",), (":init", "and")) and "".join(predicate) in hidden:
            pieces += problem[position : form.start], f"(or {fact})"
            position = form.end
    return "".join([*pieces, problem[position:]])


def _unsupported(feature: str, text: str, position: int, source: str) -> InputError:
    return InputError(f"{feature} is not supported", source, text.count("\n", 0, position) + 1)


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
