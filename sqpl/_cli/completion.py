"""Print a script that completes sqpl's commands, flags and their values in bash or zsh.

Load it in your shell's start-up file with: eval "$(sqpl completion)"
"""

import argparse

from sqpl._cli.dispatch import COMMANDS, parser_for

_SCRIPT = """\
[ -n "$ZSH_VERSION" ] && autoload -U bashcompinit && bashcompinit
_sqpl() {{
    local word="${{COMP_WORDS[COMP_CWORD]}}" command="${{COMP_WORDS[1]}}" words=
    case " {commands} " in *" $command "*) ;; *) command=solve ;; esac
    [ "$COMP_CWORD" = 1 ] && words="{commands}"
    case "$command ${{COMP_WORDS[COMP_CWORD-1]}} $word" in
{cases}
    esac
    COMPREPLY=($(compgen -W "$words" -- "$word"))
    [ "$COMP_CWORD" = 1 ] && COMPREPLY+=($(compgen -f -- "$word"))
    return 0
}}
complete -o default -o filenames -F _sqpl sqpl"""


def configure(parser: argparse.ArgumentParser) -> None:
    """It takes no arguments."""


def run(arguments: argparse.Namespace) -> int:
    cases = []
    for name in COMMANDS:
        actions = parser_for(name)._actions
        flags = [flag for action in actions for flag in action.option_strings]
        cases.append((f'"{name} "*" -"*', flags))
        for action in actions:
            if choices := action.choices or getattr(action, "suggestions", ()):
                before = action.option_strings[-1] if action.option_strings else name
                cases.append((f'"{name} {before} "*', list(choices)))
    lines = [f'        {pattern}) words="{" ".join(words)}" ;;' for pattern, words in cases]
    print(_SCRIPT.format(commands=" ".join(COMMANDS), cases="\n".join(lines)))
    return 0
