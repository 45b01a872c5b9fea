import sys

import pytest

from corepl.engine.core import allowance, memory
from tests.benchmarks.measure import corepl, process


def test_without_proc_a_big_integer_is_still_seen(monkeypatch):
    def missing(*_):
        raise FileNotFoundError

    monkeypatch.setattr(memory.os, "open", missing)
    before = memory.megabytes_in_use()
    big = (1 << 400_000_000) - 1
    assert memory.megabytes_in_use() - before > 0.5 * big.bit_length() / 8e6


PROGRAM = """
count(N, [N|T]) :- M is N + 1, count(M, T).
product(N, [N|T]) :- M is N << 1000, product(M, T).
"""
HUGE = "_N is 1 << 4000000, count(_N, _X)"
IN_THE_API = """
import sys, corepl
session = corepl.Session(memory=50)
session.consult(sys.argv[-1])
for _ in range(3):
    try:
        next(session.query(sys.argv[1])).unfold(2000)
    except corepl.LimitReached as limit:
        print(limit.limit)
"""
MOST = 250  # megabytes under a limit of 50: start-up and a busy machine take some, and no limit 1,000


@pytest.mark.parametrize("goal", [f"{HUGE}, nth1(2000, _X, _)", "product(1, _X), nth1(4000, _X, _)", HUGE])
def test_the_limit_holds_where_each_step_takes_much(goal):
    run = process([sys.executable, "-c", IN_THE_API, goal], PROGRAM)
    assert run.output.split() == ["memory"] * 3 and run.megabytes < MOST


def test_on_the_command_line_it_holds_inside_a_built_in():
    run, end = corepl(PROGRAM, "length(_L, 5000000)", "--set", "memory=50")
    assert end["limit"] == "memory" and run.megabytes < MOST


def test_the_searches_of_a_query_share_one_allowance(monkeypatch):
    size = [100]
    monkeypatch.setattr(allowance, "megabytes_in_use", lambda: size[0])
    shared = allowance.Allowance(640)
    with shared:
        size[0] += 700
        shared.measure()
        assert shared.is_spent
        assert allowance.Allowance.of(None) is shared and not shared.is_spent  # it may use what was freed
        size[0] += 20
        shared.measure()
        assert shared.is_spent
