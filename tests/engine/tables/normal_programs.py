"""Seeded normal programs, held to an alternating fixed point that is written plainly.

``python -m tests.engine.tables.normal_programs COUNT SEED`` runs a survey, and ``... record`` asks SWI-Prolog
for the results that the tests keep.
"""

import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

from corepl.errors import LimitReached
from corepl.terms.core import split_list
from tests.support import make_program, query

CONSTANTS = "abc"
RECORDED = Path(__file__).with_name("normal_programs.txt")
RECORDED_SEEDS = range(200)
MODES = ("cos", "cos", "sld", "colp", "s")


class Rule(NamedTuple):
    head: tuple  # a name and its arguments, of which the capitals are variables
    body: list  # of (whether it is positive, atom)


def generate(random):
    """The arity of each predicate, and the rules."""
    is_ground = random.random() < 0.5
    count = random.randint(2, 9) if is_ground else random.randint(1, 4)
    arities = {f"p{n}": 0 if is_ground else random.randint(0, 2) for n in range(count)}
    negative = random.choice((0.3, 0.5, 0.8))

    def atom(name=None):
        name = name or random.choice(list(arities))
        return (name, *random.choices(CONSTANTS + "XXYYZ", k=arities[name]))

    def rule(name=None):
        size = random.choice((0, 1, 1, 1, 1, 2, 2, 2, 2, 3))
        return Rule(atom(name), [(random.random() > negative, atom()) for _ in range(size)])

    rules = [*map(rule, arities), *[rule() for _ in range(random.randint(0, count + 2))]]
    return arities, sorted(rules, key=lambda rule: rule.head[0])


def written(atom):
    return f"{atom[0]}({','.join(atom[1:])})" if atom[1:] else atom[0]


def variables(atom):
    return [part for part in dict.fromkeys(atom[1:]) if part.isupper()]


def source(arities, rules, negation="tnot({})"):
    """Each variable is bound before it is negated, and before its clause ends."""
    lines = [":- table " + ", ".join(f"{name}/{arity}" for name, arity in arities.items()) + "."]
    for head, body in rules:
        goals, bound = [], set()
        for is_positive, atom in [*body, (False, head)]:
            goals += [f"d({each})" for each in variables(atom) if each not in bound and not is_positive]
            goals.append(written(atom) if is_positive else negation.format(written(atom)))
            bound.update(variables(atom))
        lines.append(f"{written(head)} :- {', '.join(goals[:-1]) or 'true'}.")
    return "\n".join([*lines, *[f"d({each})." for each in CONSTANTS], ""])


def well_founded(rules):
    """The atoms that are true, and those that are not false."""
    ground = []
    for head, body in rules:
        names = sorted({each for atom in [head, *[atom for _, atom in body]] for each in variables(atom)})
        for values in product(CONSTANTS, repeat=len(names)):
            value = dict(zip(names, values, strict=True))
            first, *atoms = [tuple(value.get(x, x) for x in each) for each in [head, *[a for _, a in body]]]
            ground.append((first, [(sign, atom) for (sign, _), atom in zip(body, atoms, strict=True)]))

    def consequences(assumed):
        """The least model, where a negation holds if its atom is not assumed."""
        model = set()
        while True:
            derived = {
                head
                for head, body in ground
                if all(atom in model if is_positive else atom not in assumed for is_positive, atom in body)
            }
            if derived == model:
                return model
            model = derived

    true = set()
    while (more := consequences(consequences(true))) != true:
        true = more
    return true, consequences(true)


def ground_atoms(arities):
    return [(name, *parts) for name, arity in arities.items() for parts in product(CONSTANTS, repeat=arity)]


def in_one_query(program, goals, mode="cos"):
    """The true and the undefined instances of some goals, which are asked in order and share their tables."""
    listed = ",".join(written((goal[0], *["_" if x.isupper() else x for x in goal[1:]])) for goal in goals)
    text = f"findall(_G-_D, (member(_G, [{listed}]), call_delays(_G, _D)), L)"
    found = {True: set(), False: set()}
    for _, goal, delays in split_list(next(query(program, text, mode=mode)).values["L"])[0]:
        found[delays == "true"].add(goal if type(goal) is tuple else (goal,))
    return found[True], found[False]


def alone(program, goal, mode):
    """The same for one goal, as the toplevel tells them."""
    true, undefined = [], []
    try:
        true.extend(solution.values for solution in query(program, written(goal), mode=mode))
    except LimitReached as limit:
        if not (undefined := limit.undefined):
            raise
    return tuple({tuple(values.get(x, x) for x in goal) for values in each} for each in (true, undefined))


def check(seed):
    """Returns how many atoms are true, undefined and false."""
    random = Random(seed)
    arities, rules = generate(random)
    text = source(arities, rules, random.choice(("tnot({})", "tnot({})", "\\+ {}", "\\+ (d(_), {})")))
    program, atoms, mode = make_program(text), ground_atoms(arities), random.choice(MODES)
    true, possible = well_founded(rules)
    goals = [*atoms, *[(name, *"XY"[:arity]) for name, arity in arities.items() if arity]]
    random.shuffle(goals)
    assert in_one_query(program, goals, mode) == (true, possible - true), (seed, text, goals)
    goal = goals[-1]
    own = {atom for atom in atoms if all(x == y or x.isupper() for x, y in zip(goal, atom, strict=False))}
    assert alone(program, goal, mode) == (true & own, (possible - true) & own), (seed, text, goal)
    return len(true), len(possible - true), len(atoms) - len(possible)


def record():
    """A line for each seed, with t, u or f for each ground atom."""
    lines = []
    for seed in RECORDED_SEEDS:
        arities, rules = generate(Random(seed))
        ask = (
            f"forall(member(G, [{','.join(map(written, ground_atoms(arities)))}]), "
            "( call_delays(G, D) -> ( D == true -> write(t) ; write(u) ) ; write(f) ))"
        )
        with tempfile.NamedTemporaryFile("w", suffix=".pl") as file:
            print(":- style_check(-singleton).", source(arities, rules), file=file, flush=True)
            command = ["swipl", "-q", "-g", ask, "-t", "halt", file.name]
            lines.append(subprocess.run(command, capture_output=True, text=True, timeout=20).stdout)
    RECORDED.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    if sys.argv[1:] == ["record"]:
        record()
    else:
        count, first = map(int, sys.argv[1:])
        totals = map(sum, zip(*map(check, range(first, first + count)), strict=True))
        print(
            "{:,} programs agree: {:,} atoms are true, {:,} undefined and {:,} false".format(count, *totals)
        )
