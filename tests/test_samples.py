"""Each sample loads cleanly, and each query in its comment prints what stands under it, as a start."""

import re

import pytest

import corepl
from tests.docs.transcripts import Step, run_command
from tests.shell.driver import words

SUGGESTION = re.compile(r"^% \?- (.+\n)((?:%    .*\n)+)", re.MULTILINE)
each_sample = pytest.mark.parametrize("path", corepl.samples().values(), ids=list(corepl.samples()))


@each_sample
def test_it_loads_without_a_word(path):
    assert corepl.Session().consult(path).diagnostics == []


@each_sample
def test_its_queries_print_what_it_says(path):
    text = path.read_text(encoding="utf-8")
    steps = [Step("?- ", typed, expected, (0, 0)) for typed, expected in SUGGESTION.findall(text)]
    assert len(steps) == text.count("% ?- ") >= 3
    run_command(Step("$ ", f"corepl '{path}'", "", (0, 0), steps=steps))
    for step in steps:
        assert words(step.actual).startswith(words(step.expected)), step.typed + step.actual
