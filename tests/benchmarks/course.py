"""The exercises of a first course, each as a whole run, against the start-up of `corepl -g true`."""

from subprocess import DEVNULL

from tests.benchmarks.measure import COREPL, RUNS, process
from tests.cases import EXERCISES, GROUPS, arguments, check, title
from tests.shell.driver import Run

WITHIN = 15
OTHER_TARGETS = {
    "random_numbers(1,_S), take(2,_S,L)": 10,
    "primes(_P), nth1(100,_P,N)": None,
    "upwards(0,L)": None,
    "from(0,S), skips(0,S)": None,
}


def exercises(report):
    start = min(process([*COREPL, "-g", "true"]).seconds for _ in range(RUNS))
    for case in [*GROUPS["course"], *EXERCISES]:
        if most := OTHER_TARGETS.get(case["goal"], WITHIN):
            run = process([*COREPL, *arguments(case)], errors=DEVNULL)  # the warnings of a load
            check(case, Run(run.status, run.output, ""))
            report(f"{title(case):.58}", run.seconds, start, most)
