"""Holds ``productive`` to the plain evaluator: ``python -m tests.proofs.lemmas.survey COUNT [FIRST_SEED]``."""

import sys
from collections import Counter

from corepl.proofs.lemmas import Lemma, prove_streams
from corepl.syntax.reader import read_term
from corepl.terms.core import split_list
from tests.proofs.lemmas.generate import sample
from tests.proofs.lemmas.plain import Broken, Evaluator, TooBig
from tests.support import make_program

CELLS = 40


def evaluated(program, made):
    """The first cells of each stream, or what went wrong."""
    read = read_term(f"[{made.goals}]")
    evaluator = Evaluator(program, made.outputs)
    try:
        evaluator.start(split_list(read.term)[0])
        return {name: evaluator.cells(read.names[name], CELLS) for name in made.streams}
    except TooBig:
        return {}
    except RecursionError:
        return "it stalls"
    except Broken as fault:
        return str(fault)


def trial(seed):
    """What the evaluator found, and whether there was a lemma."""
    made = sample(seed)
    program = make_program(made.text)
    cells = evaluated(program, made)
    read = read_term(f"[{made.goals}]")
    lemma = prove_streams(program, split_list(read.term)[0], 60_000)
    proved = isinstance(lemma, Lemma)
    assert not (proved and made.planted), f"seed {seed}: a planted fault is missed\n{made.text}?- {made.goals}."
    assert not (proved and isinstance(cells, str)), f"seed {seed}: {cells}\n{made.text}?- {made.goals}."
    return "planted" if made.planted else "broken" if isinstance(cells, str) else "sound", proved


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    tally = Counter(map(trial, range(first, first + count)))
    for (kind, proved), number in sorted(tally.items()):
        print(f"{kind:8} {'proved' if proved else 'not proved':10} {number:6}")
