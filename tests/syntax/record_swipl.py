"""Records what SWI-Prolog writes and reads: ``python -m tests.syntax.record_swipl [COUNT [FILE]]``."""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.syntax.samples import EXTRA_OPERATORS, random_term, random_text, spelled

RECORD = Path(__file__).with_name("swipl.jsonl")

# For each line of input: the term as writeq/1 writes it, a tab, and the term without operators.
ECHO = """
echo :- read_line_to_string(user_input, Line), Line \\== end_of_file, !,
    (   catch(term_string(Term, Line), _, fail)
    ->  numbervars(Term, 0, _), writeq(Term), put_char('\\t'),
        write_term(Term, [quoted(true), ignore_ops(true), numbervars(true)])
    ;   true
    ),
    nl, echo.
echo.
"""


def ask_swipl(lines):
    with tempfile.NamedTemporaryFile("w", suffix=".pl") as script:
        script.write("".join(f":- op({p}, {kind}, {name}).\n" for p, kind, name in EXTRA_OPERATORS) + ECHO)
        script.flush()
        done = subprocess.run(
            ["swipl", "-q", "-g", "echo", "-t", "halt", script.name],
            input="".join(line + "\n" for line in lines).encode(),
            capture_output=True,
            env={**os.environ, "LC_ALL": "C.UTF-8"},
            timeout=20,
            check=True,
        )
    return [line.split("\t") for line in done.stdout.decode().split("\n")[:-1]]


def main(count=1000, record=RECORD):
    rng = random.Random(5)
    terms = list(dict.fromkeys(spelled(random_term(rng, rng.randint(1, 3))) for _ in range(int(count))))
    texts = list(dict.fromkeys(random_text(rng) for _ in range(8 * int(count))))
    # corepl has no dicts, as in X.key, and a digit group after a space must have three digits.
    texts = [text for text in texts if not re.search(r"[\w.]2\.5|[0-9]_? [0-9]", text)]
    rows = [["write", term, reply[0]] for term, reply in zip(terms, ask_swipl(terms), strict=True)]
    replies = list(zip(texts, ask_swipl(texts), strict=True))
    rows += [["read", text, reply[1]] for text, reply in replies if len(reply) == 2]
    rows += [["refuse", text, None] for text, reply in replies if len(reply) == 1][: int(count) // 2]
    Path(record).write_text("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
