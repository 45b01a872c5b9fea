"""Answers, their order, error terms and output, against what SWI-Prolog 9.0.4 did."""

import pytest

from tests.builtins.harness import RECORDS, behaviour, recorded_behaviour
from tests.builtins.regenerate import HERE, classic_queries, goals

GOALS = [record for record in RECORDS if "program" not in record]
CLASSICS = [record for record in RECORDS if "program" in record]


def test_the_records_are_up_to_date():
    assert [record["goal"] for record in GOALS] == goals()
    wanted = [(program.name, goal) for program, queries in classic_queries().items() for goal in queries]
    assert [(record["program"], record["goal"]) for record in CLASSICS] == wanted


@pytest.mark.parametrize("mode", ["cos", "sld"])
def test_goals(mode, in_empty_folder):
    found = {record["goal"]: behaviour("", record["goal"], mode=mode, occurs="off") for record in GOALS}
    expected = {record["goal"]: recorded_behaviour(record) for record in GOALS}
    assert found == expected


@pytest.mark.parametrize("mode", ["cos", "sld"])
@pytest.mark.parametrize("record", CLASSICS, ids=lambda record: record["goal"])
def test_classic_programs(record, mode):
    program = (HERE / "classics" / record["program"]).read_text()
    assert behaviour(program, record["goal"], mode=mode) == recorded_behaviour(record)
