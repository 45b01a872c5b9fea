"""Short ways to make a program and ask it something."""

from itertools import islice
from pathlib import Path

from corepl.console import Console
from corepl.errors import LimitReached
from corepl.loading import Loader
from corepl.program.database import Program
from corepl.query import Query, observe, prove
from corepl.settings import Settings
from corepl.syntax.equations import equations
from corepl.syntax.reader import read_term

PROGRAMS = Path(__file__).parent / "programs"


def source(name):
    return (PROGRAMS / f"{name}.pl").read_text()


def term(text):
    return read_term(text).term


def settings_with(**changes):
    settings = Settings()
    for name, value in changes.items():
        settings = settings.change(name, value)
    return settings


def make_program(text):
    program = Program()
    loader = Loader(program, lambda goal: prove(program, goal, Settings(), Console()), lambda _: None)
    errors = [str(d) for d in loader.consult_text(text, "test.pl").diagnostics if d.level == "error"]
    assert not errors, errors
    return program


def query(program, goal_text, console=None, trace=None, **settings):
    if isinstance(program, str):
        program = make_program(program)
    read = read_term(goal_text, program.operators, double_quotes=program.flags["double_quotes"])
    return Query(program, read.term, read.names, settings_with(**settings), console or Console(), trace=trace)


def shown(values, operators=None, names=None):
    return (
        ", ".join(f"{name} = {text}" for name, text in equations(values, operators, names=names).items())
        or "true"
    )


def answers(program_text, goal_text, limit=20, **settings):
    program = make_program(program_text) if isinstance(program_text, str) else program_text
    return [shown(s.values, program.operators) for s in islice(query(program, goal_text, **settings), limit)]


def outcome(session, goal, describe=str):
    """The first answer as it is described, or else "false" or "unknown"."""
    try:
        answer = next(session.query(goal), None)
    except LimitReached:
        return "unknown"
    return "false" if answer is None else describe(answer)


def observed(program, goal_text, cells):
    """The prefix and its note, or None if the goal fails."""
    program = make_program(program) if isinstance(program, str) else program
    read = read_term(goal_text, program.operators)
    found = observe(program, read.term, read.names, Settings(), Console(), cells)
    return (shown(found.values, names=found.names), found.note) if found else None
