"""The tuned solver gives the plain solver's answers, in its order."""

import pytest

from corepl.engine.loops import ancestors, fingerprints
from tests.engine.compare import paired_answers
from tests.engine.generate import (
    automaton_program,
    control_program,
    hooked_program,
    list_program,
    looping_program,
)


def compare(seeds, generate, *arguments, **options):
    answers = 0
    for seed in seeds:
        text, goal, kinds = generate(seed)
        try:
            answers += len(paired_answers(text, goal, kinds, *arguments, **options))
        except AssertionError as error:
            raise AssertionError(f"seed {seed}: {error}\n{text}\n?- {goal}.") from error
    assert answers > len(seeds) // 5


@pytest.mark.parametrize("mode, occurs", [("sld", "on"), ("sld", "off"), ("rewrite", "on")])
def test_cuts_conditions_and_arithmetic(mode, occurs):
    compare(range(80), lambda seed: control_program(seed, cuts=True), mode, 8, occurs)


@pytest.mark.parametrize("mode", ["cos", "colp"])
def test_loops_inside_conditions_and_inductive_predicates(mode):
    compare(range(100), lambda seed: control_program(seed, cuts=False), mode, 5)


@pytest.mark.parametrize("mode", ["cos", "colp"])
def test_recursion_that_keeps_no_ancestors_has_no_loop(mode):
    compare(range(70), list_program, mode, 6)


@pytest.mark.parametrize("search", ["dfs", "basic"])
def test_searches_without_stages(search):
    compare(range(60), looping_program, "cos", 5, search=search)


@pytest.mark.parametrize("mode", ["cos", "colp"])
def test_templates_and_hooks(mode):
    compare(range(50), hooked_program, mode, 4)


@pytest.mark.parametrize("mode", ["cos", "colp"])
def test_ancestor_index_hides_no_loop(monkeypatch, mode):
    monkeypatch.setattr(ancestors, "PATIENCE", 0)
    monkeypatch.setattr(fingerprints, "WORTH_REMEMBERING", 0)
    compare(range(30), automaton_program, mode, 6)
