"""The help catalog and docs/builtins.md name exactly what exists."""

import re
from pathlib import Path

import corepl.loading  # noqa: F401  (registers consult and the declarations)
from corepl.builtins.arguments import MAX_CELLS, MAX_GOALS, MAX_TEXT
from corepl.builtins.arithmetic.functions import FUNCTIONS, MAX_GCD_BITS, MAX_INTEGER_BITS
from corepl.builtins.catalog import catalog, entries, is_private
from corepl.engine.clauses.control import CONTROL
from corepl.program.registry import BUILTINS, LIBRARY, PROTECTED
from tests.builtins.regenerate import goals

PAGE = (Path(__file__).parents[2] / "docs" / "builtins.md").read_text(encoding="utf-8")


def quoted_words(heading):
    """The words between backquotes in one section of the page."""
    section = re.split(r"\n#+ ", PAGE.partition(f"# {heading}\n")[2])[0]
    return {word for quoted in re.findall("`([^`]+)`", section) for word in quoted.split()}


def test_the_catalog_has_each_public_predicate_once():
    public = {key for key in {*BUILTINS, *LIBRARY, *CONTROL, *PROTECTED} if not is_private(key)}
    assert sorted(key for entry in entries() for key in entry.keys) == sorted(public - {(":-", 2)})


def test_help_is_a_usage_and_a_phrase():
    assert catalog()["append", 3] == "append(Front, Back, Whole): Whole is Front followed by Back"


def test_the_page_lists_each_predicate_under_its_family():
    for family in {entry.family for entry in entries()}:
        indicators = (word.rpartition("/") for word in quoted_words(family))
        listed = {(name, int(arity)) for name, _, arities in indicators for arity in arities.split(",")}
        assert listed == {key for entry in entries() if entry.family == family for key in entry.keys}


def test_the_page_lists_each_arithmetic_function():
    assert quoted_words("Arithmetic functions") == {name for name, _ in FUNCTIONS}


def test_the_page_states_the_present_figures():
    figures = (MAX_CELLS, MAX_GOALS, MAX_TEXT, MAX_GCD_BITS, MAX_INTEGER_BITS, len(goals()))
    assert [figure for figure in figures if f"{figure:,}" not in PAGE] == []
