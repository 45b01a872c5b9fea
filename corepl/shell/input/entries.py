"""Cuts typed or pasted text into entries: commands, which end with their line, and Prolog terms."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...syntax.tokens import LAYOUT, scan
from ...syntax.writer import run_together
from .file_names import FILE_WORD

_LAYOUT = re.compile(f"(?:{LAYOUT}|\ufeff)*")
_PROMPTS = re.compile(r"(?:\?-\s*)*")
_COMMAND = re.compile(r":(?!-)(\w*\??)[ \t]*")
_LONE_SEMICOLON = re.compile(r";[ \t\r]*$", re.MULTILINE)
_COMMAND_LINE = re.compile(r"\n:[a-z]")
_BEFORE_PROLOG = {"add": "", "compare": "", "observe": r"[0-9]*[ \t]*"}
"""The commands that take Prolog text, and what comes before it."""
_QUOTED_STOPS = ("\u201d.", "\u2019.")  # after a typographic quote, a full stop would be part of one symbol
_CLOSERS = {"begin_tests": "end_tests", "if": "endif"}
_BLOCK = re.compile(r":-\s*(begin_tests|end_tests|if|endif)\b")
_GOES_ON = {":-", "-->", ",", ";", "->", "(", "[", "|"}


class Entry(NamedTuple):
    text: str
    """All of it, without a leading ``?-``."""
    start: int
    """Where that text starts."""
    finished: bool = True
    asked: bool = False
    """Whether it followed ``?-``."""
    command: str | None = None
    argument: str = ""
    prolog_at: int | None = 0
    """Where Prolog begins in the text, if it has any."""
    line: int = 0
    """How many lines come before it."""


def split_entries(text: str) -> list[Entry]:
    """The entries in order. Only the last can be unfinished."""
    entries = []
    offset = line = counted = 0
    while (offset := _skip(_LAYOUT, text, offset)) < len(text):
        start = _skip(_LAYOUT, text, _skip(_PROMPTS, text, offset))
        if command := _COMMAND.match(text, start):
            entry = _command(text, command)
        elif _LONE_SEMICOLON.match(text, start):
            entry = Entry(";", start, command="next", prolog_at=None)
        else:
            end = _term_end(text, start)
            entry = Entry(text[start:end], start, end is not None, asked=start > offset)
        if entry.text:
            line, counted = line + text.count("\n", counted, start), start
            entries.append(entry._replace(line=line))
        offset = start + len(entry.text)
    return entries


def is_finished(text: str) -> bool:
    entries = split_entries(text)
    return all(entry.finished for entry in entries) and not open_block(entries)


def open_block(entries: list[Entry]) -> str:
    """The directive that would end a unit of tests or a conditional, which is loaded only as one text."""
    closers: list[str] = []
    for entry in entries:
        found = _BLOCK.match(entry.text)
        if entry.command is not None:
            closers.clear()
        elif found and found[1] in _CLOSERS:
            closers.append(_CLOSERS[found[1]])
        elif found:
            del closers[-1:]
    return closers[-1] if closers else ""


def why_unfinished(text: str) -> str:
    """What a text that is not finished still needs."""
    entries = split_entries(text)
    if all(entry.finished for entry in entries):
        return f"go on, up to :- {open_block(entries)}"
    last = _last_token(text)
    if last.lastgroup == "UNCLOSED":
        return f"go on: this {'comment' if last[0] == '/*' else 'quotation'} is still open"
    if last.lastgroup == "SYMBOL" and last[0].endswith(".") and not last[0].endswith(".."):
        return f"{last[0]} is one symbol; put a space before the full stop"
    return "go on, or end with a full stop"


def with_full_stop(text: str) -> str:
    has_stop = all(entry.finished for entry in split_entries(text))
    return text if has_stop else text + "\n" * ("%" in text) + " ."


def _skip(pattern: re.Pattern[str], text: str, offset: int) -> int:
    found = pattern.match(text, offset)
    return found.end() if found else offset


def _term_end(text: str, start: int) -> int | None:
    """Just past the full stop, or before a line that starts with a command.

    A quotation left open ends with the first line that ends in a full stop, so that it gets its error.
    """
    for token in scan(text, start, skimming=True):
        if token.lastgroup == "END" or (token[0].endswith(_QUOTED_STOPS) and token.lastgroup == "SYMBOL"):
            return token.end()
        if token[0] == ":" and _COMMAND_LINE.match(text, token.start() - 1):
            return token.start() - 1
        if token.lastgroup == "UNCLOSED":
            stop = re.compile(r"\.[ \t\r]*$", re.MULTILINE).search(text, token.start())
            return stop.start() + 1 if stop and not token[0].startswith("/*") else None
    return None


def _line_end(text: str, offset: int) -> int:
    end = text.find("\n", offset)
    return len(text) if end < 0 else end


def _command(text: str, command: re.Match[str]) -> Entry:
    start, name, end = command.start(), command[1], _line_end(text, command.end())
    if name not in _BEFORE_PROLOG:
        argument = _without_comment(text[command.end() : end]).strip()
        if argument.endswith(".") and not (argument[1:] and run_together(argument[-2], ".")):
            argument = argument[:-1].rstrip()
        return Entry(text[start:end], start, command=name, argument=argument, prolog_at=None)
    line_start, finished = command.end(), True
    while _goes_on(text[line_start:end]) and not _COMMAND_LINE.match(text, end):
        if not text[end:].strip():
            finished = False
            break
        line_start, end = end + 1, _line_end(text, end + 1)
    prolog = _skip(re.compile(_BEFORE_PROLOG[name]), text, command.end())
    has_prolog = text[prolog:end].strip() not in ("", ".")
    argument = text[command.end() : end].strip()
    if not has_prolog:
        argument = argument.rstrip(". ")
    return Entry(
        text[start:end], start, finished, False, name, argument, prolog - start if has_prolog else None
    )


def _without_comment(argument: str) -> str:
    comments = (word.start() for word in FILE_WORD.finditer(argument) if word[0].startswith("%"))
    return argument[: next(comments, None)]


def _goes_on(line: str) -> bool:
    """A command needs no full stop, so its clause goes on only after a neck, a comma or the like."""
    last = _last_token(line)
    return (last[0].rstrip()[-1] if last.lastgroup == "PLAIN" else last[0]) in _GOES_ON


def _last_token(text: str) -> re.Match[str]:
    tokens = scan("a " + text, skimming=True)
    *_, last = (token for token in tokens if token.lastgroup != "LAYOUT" and not token[0].isspace())
    return last
