"""Rewrite expected.jsonl from goals.txt by asking SWI-Prolog: ``python -m tests.builtins.regenerate``."""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
EXPECTED = HERE / "expected.jsonl"


def goals():
    lines = (HERE / "goals.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("%")]


def classic_queries():
    """Each classic program, with the queries that its opening comment gives."""
    programs = sorted((HERE / "classics").glob("*.pl"))
    return {path: re.findall(r"^% \?- (.*)\.$", path.read_text(), re.MULTILINE) for path in programs}


def rename_variables(text):
    """SWI-Prolog numbers variables by their address, which changes from run to run."""
    names = {}
    return re.sub(r"(?<!\w)_G?\d+", lambda found: names.setdefault(found[0], f"_{len(names)}"), text)


def ask(goal_texts, *files):
    with tempfile.TemporaryDirectory() as folder:
        printed = subprocess.run(
            ["swipl", "-q", "-g", "main", "-t", "halt", str(HERE / "answer.pl"), *map(str, files)],
            input="\n".join(goal_texts),
            cwd=folder,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env={**os.environ, "LC_ALL": "C.UTF-8"},
            timeout=20,
            check=True,
        ).stdout
    records = [json.loads(line) for line in printed.splitlines()]
    return [{**record, "outcomes": list(map(rename_variables, record["outcomes"]))} for record in records]


def main():
    records = ask(goals())
    for program, queries in classic_queries().items():
        records += [{"program": program.name, **record} for record in ask(queries, program)]
    lines = [json.dumps(record, ensure_ascii=False) + "\n" for record in records]
    EXPECTED.write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
