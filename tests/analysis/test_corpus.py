"""The corpus: each program's expected results, and the same held to plain rewriting."""

import random
import tomllib
from pathlib import Path

import pytest

from corepl.analysis.report import Analyser
from tests.analysis.plain import Rewriter
from tests.analysis.soundness import WITNESS_STEPS, looping_predicates
from tests.support import make_program

CORPUS = {
    name: case
    for path in sorted((Path(__file__).parent / "corpus").glob("*.toml"))
    for name, case in tomllib.loads(path.read_text()).items()
}


@pytest.mark.parametrize("name", CORPUS)
def test_program(name):
    case = CORPUS[name]
    program = make_program(case["program"])
    report = Analyser().report(program, full=True)
    expected = {row.name: case["productive"] for row in report.predicates} | case.get("except", {})
    assert {row.name: row.productive for row in report.predicates} == expected
    assert report.productive == case["productive"]

    rewriter = Rewriter(program)
    looping = looping_predicates(random.Random(name), rewriter)
    for row in report.predicates:
        assert row.summary and row.argument
        if row.productive == "no":
            assert row.cycle and row.witness.startswith(row.name)
            assert rewriter.rewrites_for(row.witness, WITNESS_STEPS)
        else:
            assert (row.name, row.arity) not in looping


def test_the_load_budget_never_contradicts_the_full_one():
    for case in CORPUS.values():
        status = Analyser().report(make_program(case["program"]), full=False).productive
        assert status in (case["productive"], "unknown")
