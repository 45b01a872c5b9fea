"""The tables of goals and expected results. Answers are compared as rational trees."""

import re
import shlex
import tomllib
from pathlib import Path

from corepl.syntax.reader import read_term
from tests.engine import plain
from tests.support import PROGRAMS

COURSE = Path(__file__).with_name("course")
GROUPS = tomllib.loads(Path(__file__).with_name("cases.toml").read_text())
EXERCISES = [
    {"program": program, "folder": COURSE, **case}
    for program, cases in tomllib.loads((COURSE / "exercises.toml").read_text()).items()
    for case in cases
]


def title(case):
    return " ".join(case[key] for key in ("program", "flags", "goal") if key in case)


def arguments(case):
    files = [str(case.get("folder", PROGRAMS) / f"{case['program']}.pl")] if "program" in case else []
    action = ["-g", case["goal"]] if "goal" in case else ["--check"]
    return ["--json", *shlex.split(case.get("flags", "")), *files, *action]


def solved(goal, equations):
    """The goal's variables under some equations, as a plain term and its substitution."""
    if isinstance(equations, dict):
        equations = ", ".join(f"{name} = {text} " for name, text in equations.items()) or "true"
    names = ",".join(["0", *dict.fromkeys(re.findall(r"\b[A-Z]\w*", goal))])
    _, variables, body = plain.rename(read_term(f"v({names})-({equations})").term, {})
    s = {}
    assert all(plain.unify_into(left, right, s, False, set()) for _, left, right in plain.conjuncts(body))
    return variables, s


def same(goal, expected, actual):
    return plain.variants(*solved(goal, expected), *solved(goal, actual))


def begins(goal, start, actual):
    (start, start_s), (seen, seen_s) = solved(goal, start), solved(goal, actual)
    return plain.matches(start, seen, start_s, seen_s)


def check(case, run):
    """Hold a run of the command line on the case's arguments to what the case expects."""
    goal = case.get("goal", "")
    answers = [row for row in run.rows if row["type"] == "answer"]
    found = [answer["bindings"] for answer in answers]

    if "answers" in case:
        assert len(found) == len(case["answers"]), found
        assert all(same(goal, *pair) for pair in zip(case["answers"], found, strict=True)), found
    for wanted in case.get("includes", []):
        assert any(same(goal, wanted, bindings) for bindings in found), found
    if "prefix" in case:
        assert same(goal, case["prefix"], answers[0]["prefix"]), answers[0]
    if "starts" in case:
        assert begins(goal, case["starts"], next(r for r in run.rows if r["type"] == "observation")["prefix"])
    if "begins" in case:
        assert begins(goal, case["begins"], answers[0]["prefix"]), answers[0]
    if "says" in case:
        assert re.search(case["says"], run.out + run.err), run.out
    if "open" in case:
        assert bool(answers[0]["open"]) == case["open"], answers[0]
    assert all(answer["verdict"] != case.get("never") for answer in answers), answers
    for field in {"bindings", "verdict", "infinite", "holds"} & case.keys():
        assert answers[0][field] == case[field], answers[0]
    for field in {"status", "productive", "universal", "stratified"} & case.keys():
        assert run.rows[-1][field] == case[field], run.out
    allowed = case.get("exit", run.status)
    assert run.status in (allowed if isinstance(allowed, list) else [allowed]), run.out
