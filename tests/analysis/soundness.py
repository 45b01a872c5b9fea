"""Seeded random programs, and the checker's results on them held to plain rewriting.

Run ``python -m tests.analysis.soundness COUNT [FIRST_SEED]`` for a long run.
"""

import random
import sys
import time
from collections import Counter

from corepl.analysis.report import Analyser
from corepl.terms.core import Var, key_of
from corepl.terms.walk import nodes, variables
from tests.analysis.plain import Rewriter
from tests.support import make_program

WITNESS_STEPS = 200
GOALS_PER_RULE = 8
VISITS_PER_GOAL = 30
SIGNATURES = [
    [("s", 1), ("0", 0)],
    [("s", 1), ("t", 1), ("0", 0)],
    [("c", 2), ("0", 0)],
    [("s", 1), ("c", 2), ("0", 0), ("a", 0)],
]


def random_term(rng, signature, leaves, depth):
    if depth == 0 or rng.random() < 0.25:
        return leaves()
    name, arity = rng.choice([symbol for symbol in signature if symbol[1] or rng.random() < 0.4])
    return goal_text(name, [random_term(rng, signature, leaves, depth - 1) for _ in range(arity)])


def goal_text(name, args):
    return f"{name}({','.join(args)})" if args else name


def random_clause(rng, signature, predicates):
    """Heads repeat a variable now and then, and bodies mostly pass on the head's variables."""
    names = []

    def head_variable():
        names.append(rng.choice(names) if names and rng.random() < 0.12 else f"X{len(names)}")
        return names[-1]

    def body_variable():
        if not names or rng.random() < 0.1:
            return rng.choice(["Y", "Z"])
        return unused.pop() if unused and rng.random() < 0.8 else rng.choice(names)

    def goal(leaves, depths):
        name, arity = rng.choice(predicates)
        return goal_text(
            name, [random_term(rng, signature, leaves, rng.choice(depths)) for _ in range(arity)]
        )

    head, body = goal(head_variable, [0, 1, 1, 2, 2, 3]), []
    for _ in range(rng.choice([1, 1, 1, 2])):
        unused = rng.sample(names, len(names))
        body.append(goal(body_variable, [0, 0, 0, 1, 1, 2]))
    return f"{head} :- {', '.join(body)}."


def random_program(rng, signature):
    predicates = [(name, rng.choice([1, 2, 2, 3])) for name in "pqr"[: rng.choice([1, 1, 2, 2, 3])]]
    count = rng.randint(1, 2 + len(predicates))
    return "\n".join(random_clause(rng, signature, predicates) for _ in range(count))


def random_meta_program(rng):
    """Predicates of a closure and a number, which call the closure, pass it on, or pass another."""
    names = ["p", "q", "r", "t"]

    def goal():
        number = rng.choice(["N", "N", "s(N)", "0"])
        closure = rng.choice(["G", "G", "H", "done", "done", f"{rng.choice(names)}(done)", "call(G)"])
        if rng.random() < 0.2:
            closure = f"{rng.choice(names)}({closure})"
        return f"{rng.choice([*names, 'call'])}({closure},{number})"

    heads = [f"{name}({rng.choice(['G', 'G', 'box(G)'])},{rng.choice(['N', 's(N)'])})" for name in names]
    return "\n".join(f"{head} :- {goal()}." for head in heads + rng.sample(heads, 2))


def looping_predicates(rng, rewriter):
    """The predicates for which a bounded search from instances of the heads finds a loop."""
    parts = [part for rule in rewriter.rules for goal in rule for part in list(nodes(goal))[1:]]
    symbols = [part for part in parts if type(part) is not Var] or [0]
    leaves = [rewriter.build(part, {}) for part in (Var(), Var(), *symbols) if type(part) is not tuple]

    def small(depth):
        symbol = rng.choice(symbols)
        if depth == 0 or type(symbol) is not tuple:
            return rng.choice(leaves)
        return rewriter.make(symbol[0], *[small(depth - 1) for _ in symbol[1:]])

    found = set()
    for head, _ in rewriter.rules:
        for _ in range(GOALS_PER_RULE):
            shared = small(rng.randint(0, 3))
            values = {name: rng.choice([shared, small(rng.randint(0, 4))]) for name in variables(head)}
            if key_of(head) not in found and rewriter.finds_loop(
                rewriter.build(head, values), VISITS_PER_GOAL
            ):
                found.add(key_of(head))
    return found


def check(seed, tally, slowest, *, full=True, meta=False):
    """Analyse one random program, add to the tally and the slowest times, and return what is wrong."""
    rng = random.Random(seed)
    text = random_meta_program(rng) if meta else random_program(rng, rng.choice(SIGNATURES))
    program, analyser = make_program(text), Analyser()
    for budget in ("load", "full") if full else ("load",):
        start = time.process_time()
        report = analyser.report(program, full=budget == "full")
        slowest[budget] = max(slowest[budget], time.process_time() - start)
        tally[f"programs, {budget} budget: {report.productive}"] += 1
    rewriter = Rewriter(program)
    looping = looping_predicates(rng, rewriter)
    faults = []
    for row in report.predicates:
        loops = (row.name, row.arity) in looping
        tally[f"predicates: {row.productive}"] += 1
        tally[f"predicates: {row.productive}, and the plain search finds a loop"] += loops
        if "is passed to them" in row.argument[-1]:
            tally["predicates: yes, by the goals that they pass"] += 1
        if row.productive == "yes" and loops:
            faults.append(f"seed {seed}: {row.name} loops, but is called productive\n{text}")
        if row.productive == "no" and not (
            row.witness.startswith(row.name) and rewriter.rewrites_for(row.witness, WITNESS_STEPS)
        ):
            faults.append(f"seed {seed}: the witness {row.witness} stops\n{text}")
    return faults


def main(count, first=0):
    tally, slowest = Counter(), Counter()
    faults = [fault for seed in range(first, first + count) for fault in check(seed, tally, slowest)]
    print(*faults, *(f"{number:7} {what}" for what, number in sorted(tally.items())), sep="\n")
    print(f"{len(faults):7} faults")
    print(
        *(f"slowest on the {budget} budget: {seconds:.2f} s" for budget, seconds in slowest.items()), sep="\n"
    )
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
