"""Checks verdicts, `false` and the likeness to Prolog on random impure programs.

python -m tests.proofs.impure.survey FIRST LAST     runs the seeds from FIRST up to LAST, and prints the tally
"""

import signal
import sys
import traceback
from collections import Counter
from typing import NamedTuple
from unittest.mock import patch

from corepl.console import Console
from corepl.engine.tables import repeats
from corepl.errors import LimitReached, PrologError
from corepl.syntax.reader import read_term
from tests.engine import plain
from tests.proofs.impure.generators import generator_program
from tests.proofs.impure.programs import impure_program
from tests.proofs.impure.real_run import Prolog, Run, Unsure
from tests.proofs.survey import infinite_ends
from tests.support import make_program, query, shown

SMALL = {"steps": 1000, "depth": 16, "stages": 4, "stage_work": 400, "fair_work": 400, "verdict_work": 8000}
LARGER = {name: 4 * value for name, value in SMALL.items()}
PATIENT = LARGER | {"steps": 30 * SMALL["steps"]}
GENERATORS_EVERY = 11  # seeds
FLOOD = 300  # answers
MODES = ["cos", "cos", "cos", "cos", "naive", "colp"]
ANSWERS = 3
ROUNDS = 12
WORK = 250
SECONDS = 20  # of CPU time, after which a program is taken to escape every limit


class Transcript(Console):
    text = ""

    def write(self, text):
        self.text += text


class Result(NamedTuple):
    solutions: list
    end: str  # exhausted, stopped, limit or error
    output: str


def ask(program, goal, most, **settings):
    console, solutions = Transcript(), []
    try:
        for solution in query(program, goal, console, **settings):
            solutions.append(solution)
            if len(solutions) == most:
                return Result(solutions, "stopped", console.text)
    except (LimitReached, PrologError) as error:
        return Result(solutions, "limit" if isinstance(error, LimitReached) else "error", console.text)
    return Result(solutions, "exhausted", console.text)


def check_verdict(program, goal_text, solution, rounds=ROUNDS):
    """Asserts that a real run bears out the verdict."""
    verdict, read, renaming = solution.verdict, read_term(goal_text), {}
    goal = plain.rename(read.term, renaming)
    variables = ("", "", *[renaming[variable] for variable in read.names.values()])
    answer, answer_s = plain.from_engine(("", "", *solution.values.values()))
    answer = plain.walk(answer, answer_s)
    circular = [
        v for v, value in zip(variables, answer, strict=True) if plain.depth(value, answer_s) == float("inf")
    ]
    assert (solution.holds == "inductively") == (verdict.name == "finite")
    if verdict.name == "coinductive":
        s = {}
        equations = [each for each in plain.conjuncts(goal) if each[0] == "="]
        assert not all(plain.unify_into(left, right, s, True, set()) for _, left, right in equations)
        return
    if verdict.name == "unverified" or (verdict.name == "unproductive" and not circular):
        return
    run = Run(program, solution._steps, goal, lambda s: plain.matches(variables, answer, s, answer_s))
    if verdict.name == "finite":
        run.prolog = Prolog(program, coinductive=False)
    run.round()
    idle = bool(run.threads) or any(
        plain.unify(g, run.first_goals[at], run.s, True) is not None for g, at in run.leaves
    )
    depths = []
    try:
        while len(depths) < rounds and run.work < WORK * rounds // ROUNDS and (run.leaves or run.threads):
            run.round()
            depths.append([plain.depth(variable, run.s) for variable in circular])
            if len(depths) == rounds // 2:
                ends = infinite_ends(
                    variables, run.s, {**answer_s, **dict(zip(variables[2:], answer[2:], strict=True))}
                )
    finally:
        assert verdict.name != "productive" or not run.late_effects, "the loop has an effect"
    stuck = max(run.threads.values(), default=0) > rounds // 2
    if verdict.name == "finite":
        assert not circular and not run.threads and not run.leaves, "there is no finite derivation"
        assert plain.variants(variables, run.s, answer, answer_s), "the derivation has another answer"
    elif verdict.name == "unproductive":
        whole = len(depths) == rounds
        unbuilt = whole and any(isinstance(plain.walk(end, run.s), plain.V) for end in ends)
        assert idle if "builds nothing" in verdict.reason else run.threads or unbuilt or not whole, (
            "it is computed"
        )
    elif stuck or (len(depths) == rounds and not all(map(int.__gt__, depths[-1], depths[rounds // 2 - 1]))):
        assert rounds == ROUNDS, "the real run is stuck" if stuck else "a stream does not grow"
        check_verdict(program, goal_text, solution, 4 * ROUNDS)  # a slow producer may only need longer
    else:
        assert run.agrees(run.s), "the answer is no instance of the prefix"


def check_prologs_answers(program, goal, solutions):
    """Asserts that these come, from a search that mode sld does not exhaust."""
    missing, end = {shown(each.values) for each in solutions}, "is exhausted"
    if not missing:
        return "generators with no answer in mode sld"
    try:
        for count, solution in enumerate(query(program, goal, Transcript(), **PATIENT), 1):
            missing.discard(shown(solution.values))
            if not missing:
                return "has the first answers of an endless run in mode sld"
            if count == FLOOD:
                return "has too many other answers to tell"
    except (LimitReached, PrologError) as error:
        end = f"ends with: {error}"
    raise AssertionError(f"it lacks Prolog's {sorted(missing)}, and {end}")


def case_for(seed):
    return generator_program(seed) if seed % GENERATORS_EVERY == 0 else impure_program(seed)


def check(seed, tally):
    text, goal, like_prolog = case_for(seed)
    if seed % GENERATORS_EVERY == 0:
        prolog = ask(make_program(text), goal, ANSWERS, mode="sld", **SMALL)
        tally[check_prologs_answers(make_program(text), goal, prolog.solutions)] += 1
        return
    mode = "cos" if like_prolog else MODES[seed % len(MODES)]
    stateful = any(name in text + goal for name in ("flag(", "retract(", "assertz("))
    first = make_program(text)

    def program():
        return make_program(text) if stateful else first

    result = ask(first, goal, ANSWERS, mode=mode, **SMALL)
    for solution in result.solutions:
        outcome = "left open" if solution.open or solution.lemma else solution.verdict.name
        try:
            if outcome == "finite" and (
                stateful or mode == "colp"
            ):  # the oracle has no state, and checks occurs
                raise Unsure
            if outcome != "left open":
                check_verdict(program(), goal, solution)
        except Unsure:
            outcome += ", which the oracle cannot tell"
        tally[f"answers: {outcome}"] += 1
    if result.end == "exhausted" and not result.solutions:
        assert not ask(program(), goal, 1, mode=mode, **LARGER).solutions, "false became an answer"
        tally["false, under larger limits too"] += 1
    prolog = ask(program(), goal, 30, mode="sld", **SMALL) if like_prolog else None
    if prolog and prolog.end != "exhausted" and prolog.solutions:
        tally[check_prologs_answers(program(), goal, prolog.solutions[:ANSWERS])] += 1
    if prolog and prolog.end == "exhausted":
        ours = result if result.end == "exhausted" else ask(program(), goal, 60, **LARGER)
        finite = [shown(each.values) for each in ours.solutions if each.verdict.name == "finite"]
        assert finite == [shown(each.values) for each in prolog.solutions], "mode sld has other answers"
        assert ours.output == prolog.output, "mode sld has other effects"
        tally["the same as in mode sld"] += 1


def give_up(*_):
    raise AssertionError("it does not end")


def survey(seeds):
    """The tally, and a description of each program that failed."""
    tally, failures = Counter(), []
    before = signal.signal(signal.SIGVTALRM, give_up)
    for seed in seeds:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
            with patch.object(repeats, "FIRST_LOOK", 2 if seed % 5 == 0 else repeats.FIRST_LOOK):
                check(seed, tally)
        except Exception as error:
            text, goal, _ = case_for(seed)
            what = (
                str(error) if isinstance(error, AssertionError) and str(error) else traceback.format_exc(-3)
            )
            failures.append(f"seed {seed}: {what}\n{text}\n?- {goal}.")
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    signal.signal(signal.SIGVTALRM, before)
    return tally, failures


def report(run, failing):
    """Run a survey on the seeds that the command line names, and print its failures and tally."""
    counts, failed = run(range(int(sys.argv[1]), int(sys.argv[2])))
    print(*failed, sep="\n\n")
    for outcome, count in sorted(counts.items()):
        print(f"{count:7,}  {outcome}")
    print(f"{len(failed):7,}  {failing}")
    sys.exit(bool(failed))


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    report(survey, "programs failed")
