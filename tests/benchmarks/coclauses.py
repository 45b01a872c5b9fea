"""Coclauses on long cycles: three times the cycle may take nine times as long, with a margin for noise."""

from tests.benchmarks.measure import timed
from tests.support import answers, make_program, source

SIZE, FACTOR, MOST = 120, 3, 12
CYCLES = {
    "scattered": "ring({0}, _L)",
    "rising": "numlist(1, {0}, _Ns), append(_Ns, _L, _L)",  # each tail has finite proofs of most numbers
}


def all_answers(program, goal, expected):
    def action():
        assert answers(program, goal, occurs="off") == expected

    return action


def coclauses(report):
    program, sizes = make_program(source("games")), (SIZE, SIZE // FACTOR)
    for name, cycle in CYCLES.items():
        for asked in ("M", "37"):
            runs = [
                all_answers(
                    program,
                    f"{cycle.format(size)}, largest(_L, {asked})",
                    [f"M = {size if name == 'rising' else 100}"] if asked == "M" else [],
                )
                for size in sizes
            ]
            report(f"largest(L,{asked}), {name}: time at {sizes[0]} / at {sizes[1]}", *timed(*runs), MOST)
