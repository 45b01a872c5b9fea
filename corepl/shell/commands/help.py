"""``:help`` and ``:quit``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ...api.catalog import builtin_help
from ...errors import Halt, UsageError
from ...syntax.writer import format_indicator
from ..output.text import MARGIN, Line, comment, paragraph, table
from . import topics
from .predicates import name_and_arity
from .registry import COMMANDS, command, nearest
from .settings import SETTINGS

if TYPE_CHECKING:
    from ..toplevel import Shell

_TABLES = {
    "modes": topics.MODES,
    "verdicts": topics.VERDICTS,
    "kinds": topics.KINDS,
    "declarations": topics.DECLARATIONS,
    "keys": topics.KEYS,
    "settings": SETTINGS,
}
_WORDS = {
    "a mode": topics.MODES,
    "a verdict": topics.VERDICTS,
    "a kind of predicate": topics.KINDS,
    "a setting": SETTINGS,
    "": topics.THEORY | topics.DECLARATIONS,
}

_OVERVIEW = {
    "goal.": "ask a query; $X is X in the last answer",
    "head :- body.": "add a rule; [user]. takes clauses until Ctrl-D",
}


def topic_names() -> list[str]:
    words = [word for entries in _WORDS.values() for word in entries]
    return list(dict.fromkeys([*_TABLES, "builtins", *COMMANDS, *words, *topics.HABITS]))


@command(
    ":help [TOPIC]",
    "this list, or more on one thing (F1)",
    "A topic is a command, a mode, a verdict, a setting or a built-in, or one of modes, verdicts, kinds, "
    "declarations, keys, settings and builtins.",
    "topic",
)
def help_(shell: Shell, argument: str) -> None:
    width = shell.display.width
    if not argument:
        lines = _table({**_OVERVIEW, **{each.usage: each.summary for each in COMMANDS.values()}}, width, " ")
        lines += comment("also make. trace. help(X). apropos(Word). edit(X). ls. pwd. cd(Folder).", width)
        lines += comment(f"more: :help {', '.join(_TABLES)}, builtins, or any name", width)
    elif argument in _TABLES:
        lines = _table(_TABLES[argument], width)
    elif argument == "builtins":
        names = " ".join(sorted(map(format_indicator, builtin_help())))
        lines = paragraph(names, width, lead=MARGIN) + comment(":help NAME says what one does", width)
    else:
        lines = _explain(shell, argument, width)
    shell.display.show(lines)


def apropos(shell: Shell, word: str) -> None:
    """List all that has a word in its name or its help."""
    entries = {str(info): f"{info.kind}, in the program" for info in shell.session.predicates()}
    entries |= {each.usage: each.summary for each in COMMANDS.values()}
    entries |= {name: text.partition(". ")[0] for words in _WORDS.values() for name, text in words.items()}
    for key, text in sorted(builtin_help().items()):
        entries.setdefault(format_indicator(key), text)
    found = {name: text for name, text in entries.items() if word.lower() in f"{name} {text}".lower()}
    width = shell.display.width
    shell.display.show(_table(found, width) if found else comment(f"nothing mentions {word}", width))


def _table(entries: Mapping[str, str], width: int, margin: str = MARGIN) -> list[Line]:
    return table([[("strong", name), ("", text)] for name, text in entries.items()], width, margin)


def _explain(shell: Shell, topic: str, width: int) -> list[Line]:
    """All that goes by a name: ``productive`` is both a verdict and a property of programs."""
    found: list[tuple[str, str]] = []
    if each := COMMANDS.get(topic.removeprefix(":")):
        found.append((each.usage, f"{each.summary[0].upper()}{each.summary[1:].rstrip('.')}. {each.details}"))
    word = topics.SYNONYMS.get(topic, topic)
    found += [
        (f"{word}, {what}" if what else word, words[word]) for what, words in _WORDS.items() if word in words
    ]
    name, arity = name_and_arity(shell, topic)
    if name in topics.HABITS:
        found.append((f"{name}, at the prompt", topics.HABITS[name]))
    builtins = builtin_help()
    sharing: dict[str, list[str]] = {}  # one text may describe several arities
    for key, text in sorted(builtins.items()):
        if key[0] == name and arity in (None, key[1]):
            sharing.setdefault(text, []).append(format_indicator(key))
    found += [(f"{', '.join(keys)}, built in", text) for text, keys in sharing.items()]
    found += [
        (f"{info}, in the program", f"It is {info.kind}. See :list {info} and :productivity {info}.")
        for info in shell.session.predicates()
        if info.name == name and arity in (None, info.arity)
    ]
    if not found:
        near = nearest(name.removeprefix(":"), dict.fromkeys([*topic_names(), *(key[0] for key in builtins)]))
        raise UsageError(f"there is no help on {topic}{near or '; :help lists the topics'}")
    lines: list[Line] = []
    for heading, text in found:
        lines += paragraph(heading, width, "strong", MARGIN) + paragraph(text, width, lead=MARGIN * 2)
    return lines


@command(
    ":quit", "leave; also halt. and Ctrl-D", "Clauses that you typed and did not save are kept for :recover."
)
def quit_(shell: Shell, _: str) -> None:
    raise Halt(0)
