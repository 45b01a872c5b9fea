"""Holds both kinds of lemma to the plain evaluator, on seeded random stream programs.

python -m tests.proofs.lemmas.survey COUNT [FIRST_SEED] [--session | --respelt]

A program that fails, raises an error or deadlocks must get no lemma, and one that dries up no productive one.
With ``--session`` the verdicts come from the whole product, and the cells that it unfolds are compared too.
With ``--respelt`` the prover is given each program after three respellings.
"""

import random
import sys
from collections import Counter
from itertools import islice

import corepl
from corepl.proofs.lemmas import Lemma, prove_streams
from corepl.syntax.reader import read_term
from corepl.terms.core import split_list
from tests.proofs.lemmas.families import FAMILIES, sample
from tests.proofs.lemmas.generate import DRIES_UP, FAILS
from tests.proofs.lemmas.plain import Broken, Dry, Evaluator, TooBig
from tests.proofs.lemmas.respell import SPELLINGS, respelt
from tests.support import make_program

CELLS = 40
STEPS_PER_CELL = 1_000
PATIENCE = 50  # so many times as many are allowed before a productive lemma is called wrong
SOUND = "sound"
LEMMAS = PRODUCTIVE, WEAK, NONE = "productive", "weak", "none"
ALLOWED = {SOUND: LEMMAS, DRIES_UP: (WEAK, NONE), FAILS: (NONE,)}


def evaluated(program, made, steps=STEPS_PER_CELL):
    """The worst that happens to any of the streams, and the first cells of those that have them."""
    truth, cells, evaluator = SOUND, {}, None
    for name in made.streams:
        try:
            if evaluator is None:
                read, evaluator = read_term(f"[{made.goals}]"), Evaluator(program, made.outputs, steps)
                evaluator.start(split_list(read.term)[0])
            cells[name] = evaluator.cells(read.names[name], CELLS)
        except TooBig:
            break
        except (Dry, RecursionError):
            truth, evaluator = DRIES_UP, None
        except Broken:
            return FAILS, {}
    return truth, cells


def by_prover(program, made, _):
    """A lemma by which some stream may end counts as a weak one."""
    read = read_term(f"[{made.goals}]")
    lemma = prove_streams(program, split_list(read.term)[0], 60_000)
    if not isinstance(lemma, Lemma):
        return NONE
    return PRODUCTIVE if all(read.names[name] in lemma.infinite for name in made.streams) else WEAK


def by_respelling(program, made, cells):
    names = random.Random(made.text).sample(list(SPELLINGS), 3)
    return by_prover(respelt(program, names), made, cells)


def by_session(_, made, cells):
    """The evaluator takes each first solution, so an answer that made another choice is not compared."""
    session = corepl.Session(steps=20_000, fair_work=20_000)
    session.consult_text(made.text)
    try:
        answer = next(iter(session.query(made.goals)), None)
    except (corepl.LimitReached, corepl.PrologError):
        return NONE
    if answer is None or not (answer.verdict.name == PRODUCTIVE or answer.verdict.may_stall):
        return NONE
    if not set(made.streams) <= set(answer.verdict.infinite):
        return WEAK
    for name, expected in cells.items() if "node(" not in made.text else ():
        found = [each.to_python() for each in islice(answer[name].elements(), CELLS)]
        assert found == expected, f"{name} is {found}, not {expected}\n{made.text}?- {made.goals}."
    return PRODUCTIVE


def trial(seed, judge=by_prover):
    """The program's family, whether a fault is planted in it, what is true of it, and its kind of lemma."""
    made = sample(seed)
    program = make_program(made.text)
    truth, cells = (FAILS, {}) if made.planted == FAILS else evaluated(program, made)
    lemma = judge(program, made, cells)
    if (truth, lemma) == (DRIES_UP, PRODUCTIVE):
        truth, _ = evaluated(program, made, PATIENCE * STEPS_PER_CELL)
    truth = made.planted if made.planted and truth == SOUND else truth
    assert lemma in ALLOWED[truth], f"seed {seed}: it {truth}, and is {lemma}\n{made.text}?- {made.goals}."
    return made.family, bool(made.planted), truth, lemma


def report(trials):
    rows = {}
    for family, is_planted, truth, lemma in trials:
        names = [f"{truth}, {family}", "sound, all"] if truth == SOUND else []
        for name in names or [f"{truth}, {'planted' if is_planted else 'by chance'}"]:
            rows.setdefault(name, Counter())[lemma] += 1
    print(f"{'':22}{'programs':>9}{'productive':>17}{'weak':>17}{'either':>17}")
    order = [f"sound, {family}" for family in dict.fromkeys([*FAMILIES, "all"])]
    for name in [*filter(rows.__contains__, order), *sorted(rows.keys() - order)]:
        row, total = rows[name], rows[name].total()
        numbers = (row[PRODUCTIVE], row[WEAK], total - row[NONE])
        print(f"{name:22}{total:9}" + "".join(f"{each:9}{each / total:8.1%}" for each in numbers))


if __name__ == "__main__":
    sys.setrecursionlimit(4_000)  # the evaluator recurses on Peano numbers
    count, first, *_ = [int(word) for word in sys.argv[1:] if not word.startswith("--")] + [0]
    judge = by_session if "--session" in sys.argv else by_respelling if "--respelt" in sys.argv else by_prover
    report(trial(seed, judge) for seed in range(first, first + count))
