"""The rewriting steps of a program text."""

from corepl.analysis.rewriting.links import links_of
from corepl.analysis.rewriting.steps import step_of
from tests.support import make_program


def steps_of(space, text):
    rules = [rule for p in make_program(text).predicates() for rule in p.rules]
    return [step_of(space, link) for rule in rules for link in links_of(rule, ())]
