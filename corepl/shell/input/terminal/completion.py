"""Completion by context: commands and their arguments, files, and predicates with arity and kind."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from ....api.catalog import builtin_help, samples
from ....loading.declarations import NAMES
from ....settings import CHOICES, MODES
from ....syntax.writer import format_atom
from ...commands import COMMANDS
from ...commands.examples import sample_title
from ...commands.habits import HABITS
from ...commands.help import topic_names
from ...commands.registry import Argument
from ...commands.settings import SETTINGS
from ...output.highlight import classify
from ..entries import split_entries

if TYPE_CHECKING:
    from ...toplevel import Shell

_FILE_IN_GOAL = re.compile(r"""(?:^\[(?:[^]]*,\s*)?|\b(?:consult|ensure_loaded)\()(['"]?)([^'",()\]]*)$""")
_CLAUSES_WITH_A_MEANING = {
    ("co", 1): "a coclause",
    ("coinductive_success_hook", 1): "decides a loop",
    ("coinductive_success_hook", 2): "decides a loop",
}
_UNASKED_FROM = 3  # letters of a predicate's name typed before a menu opens without Tab


class ShellCompleter(Completer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        entries = split_entries(before)
        asked = complete_event.completion_requested
        end = entries[-1].start + len(entries[-1].text) if entries else 0
        if end < len(before) or not entries:
            yield from self._goal(before[end:], asked)
            return
        entry = entries[-1]
        if entry.command is None:
            yield from self._goal(entry.text, asked)
        elif entry.text == f":{entry.command}":
            yield from _words(entry.text, ((f":{each.name}", each.summary) for each in COMMANDS.values()))
        elif found := COMMANDS.get(entry.command):
            yield from self._argument(found.completes, entry.text[len(found.name) + 1 :].lstrip(), asked)

    def _argument(self, kind: Argument, text: str, asked: bool) -> Iterable[Completion]:
        *earlier, word = re.split(r"(?<!\\) +", text)
        if kind == "goal":
            return self._goal(text, asked)
        if kind == "source":
            return [*self._argument("file", text, asked), *self._argument("predicate", text, asked)]
        if kind == "file" and word.startswith("--"):
            return _words(word, [("--force", "overwrite, with a backup"), ("--typed", "only what you typed")])
        if kind == "file":
            quoted = re.search(r"""(?:^|\s)['"]([^'"]*)$""", text)
            return _files(quoted[1] if quoted else word.replace("\\ ", " "), escape=not quoted)
        if kind == "setting" and len(earlier) == 1:
            return _words(word, ((value, "") for value in CHOICES.get(earlier[0], ())))
        return () if earlier else _words(word, self._choices(kind, word))

    def _choices(self, kind: Argument, word: str) -> Iterable[tuple[str, str]]:
        if kind == "predicate":
            return ((str(info), info.kind) for info in self._shell.session.predicates())
        if kind == "listed":
            return [*self._choices("predicate", word), *self._units()]
        if kind == "mode":
            return ((name, mode.summary) for name, mode in MODES.items())
        if kind == "setting":
            return SETTINGS.items()
        if kind == "sample":
            return ((name, sample_title(name)) for name in samples())
        if kind == "topic":
            builtins = sorted({name for name, _ in builtin_help()}) if word else []
            return {**dict.fromkeys(builtins, "built in"), **dict.fromkeys(topic_names(), "")}.items()
        return ((value, "") for value in {"occurs": CHOICES["occurs"], "switch": ("on", "off")}.get(kind, ()))

    def _units(self) -> list[tuple[str, str]]:
        return [(format_atom(name), "unit of tests") for name in self._shell.session.test_units()]

    def _goal(self, text: str, asked: bool) -> Iterable[Completion]:
        if asked and (file := _FILE_IN_GOAL.search(text)):
            return _files(file[2], escape=False)
        if recalled := re.search(r"\$(\w*)$", text):
            names = self._shell.queries.last or ()
            return _words(recalled[1], ((name, "in the last answer") for name in names))
        if unit := re.search(r"\brun_tests\(\[?(\w*)$", text):
            return _words(unit[1], self._units())
        if flag := re.search(r"\bset_prolog_flag\((mode|search), *(\w*)$", text):
            return _words(flag[2], ((value, "") for value in CHOICES[flag[1]]))
        if directive := re.fullmatch(r":-\s*(\w+)", text):
            declarations = _words(directive[1], ((name, "declaration") for name in NAMES))
            goals = self._predicates(directive[1]) if asked else ()
            return [*declarations, *(each for each in goals if each.text[:-1] not in NAMES)]
        kind, piece = ([("", ""), *classify(text)])[-1]
        word = piece if piece.isidentifier() else ""
        if kind == "variable":
            others = {name: "" for kind, name in classify(text[: -len(word)]) if kind == "variable"}
            return _words(word, others.items()) if asked else ()
        if kind in ("quoted", "comment", "number") or not (asked or len(word) >= _UNASKED_FROM):
            return ()
        return self._predicates(word)

    def _predicates(self, word: str) -> Iterator[Completion]:
        """The program's predicates, then the built-ins, which are too many to list before any letter."""
        offers = {(info.name, info.arity): info.kind for info in self._shell.session.predicates()}
        for key in sorted({*builtin_help(), *HABITS}) if word else ():
            offers.setdefault(key, "at the prompt" if key in HABITS else "built in")
        for key, kind in _CLAUSES_WITH_A_MEANING.items() if word else ():
            offers.setdefault(key, kind)
        for (name, arity), kind in offers.items():
            if name.startswith(word):
                text = format_atom(name)
                yield Completion(text + "(" * bool(arity), -len(word), f"{text}/{arity}", kind)


def _words(typed: str, choices: Iterable[tuple[str, str]]) -> Iterator[Completion]:
    for word, meaning in choices:
        if word.startswith(typed):
            yield Completion(word, -len(typed), display_meta=meaning)


def _files(typed: str, escape: bool) -> Iterator[Completion]:
    for found in PathCompleter(expanduser=True).get_completions(Document(typed), CompleteEvent()):
        name = found.display_text
        if not name.startswith(".") or typed.rpartition("/")[2].startswith("."):
            text = found.text + "/" * name.endswith("/")
            yield Completion(text.replace(" ", "\\ ") if escape else text, 0, name)
