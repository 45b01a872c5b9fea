"""Running goals with their output kept, and comparing what they do with SWI-Prolog's records."""

import json
from itertools import islice

from corepl.console import Console
from corepl.errors import PrologError
from corepl.syntax.reader import read_term
from corepl.syntax.shapes import has_functor
from corepl.syntax.writer import format_term
from corepl.terms.core import make_list
from corepl.terms.walk import copy
from tests.builtins.regenerate import EXPECTED
from tests.support import query, shown

MOST_ANSWERS = 12  # as in answer.pl

RECORDS = [json.loads(line) for line in EXPECTED.read_text(encoding="utf-8").splitlines()]


class Recorder(Console):
    def __init__(self, typed=""):
        self.output = self.errors = ""
        self.lines = typed.splitlines(keepends=True)

    def write(self, text):
        self.output += text

    def write_error(self, text):
        self.errors += text

    def read_line(self):
        return self.lines.pop(0) if self.lines else ""


def text_of(term):
    """Equal for two finite terms exactly when they are variants."""
    renaming = {}
    fresh = copy(term, renaming)
    return format_term(fresh, names={variable: f"V{i}" for i, variable in enumerate(renaming.values())})


def behaviour(program, goal, **settings):
    """A goal's output, and its answers in order, followed by what it throws."""
    console, outcomes = Recorder(), []
    try:
        for solution in islice(query(program, goal, console, **settings), MOST_ANSWERS):
            shown = [("=", name, value) for name, value in solution.values.items() if name[0] != "_"]
            outcomes.append(make_list(shown))
    except PrologError as error:
        ball = error.term
        outcomes.append(("error", ball[1]) if has_functor(ball, "error", 2) else ("thrown", ball))
    return console.output, list(map(text_of, outcomes))


def recorded_behaviour(record):
    return record["output"], [text_of(read_term(text).term) for text in record["outcomes"]]


def error_of(program, goal, **settings):
    """The PrologError that a goal must raise before it gives any answer."""
    try:
        next(query(program, goal, Recorder(), **settings), None)
    except PrologError as error:
        return error
    raise AssertionError(f"{goal} raised no error")


def run(program, goal, typed=""):
    console = Recorder(typed)
    return shown(next(query(program, goal, console)).values), console
