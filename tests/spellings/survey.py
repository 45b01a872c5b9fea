"""Checks that the spelling of a program does not decide its result, on seeded random programs.

python -m tests.spellings.survey COUNT [FIRST_SEED]
python -m tests.spellings.survey --show SEED

Each pair of spellings counts in one column. It is wrong if either side has a definite result that is not
the expected one. Otherwise it is unknown if both sides are, and else the two agree or differ.
The exit status is 1 if any pair is wrong, or if fewer than 99% of all pairs agree.
"""

import argparse
import sys
from collections import Counter, defaultdict
from typing import NamedTuple

from tests.spellings.generate import FAMILIES, WEIGHTS, Pair, sample
from tests.spellings.outcomes import Outcome, judge, run

COLUMNS = ["agree", "differ", "wrong", "unknown"]
GOAL = 0.99
SEEDS_SHOWN = 12


class Trial(NamedTuple):
    seed: int
    pair: Pair
    plain: Outcome
    respelled: Outcome

    @property
    def judgement(self):
        return judge(self.pair, self.plain, self.respelled)

    def __str__(self):
        return "\n\n".join(
            [
                f"seed {self.seed}, {self.pair.family}: {self.judgement}",
                side("plain", self.pair.plain, self.plain),
                side(", ".join(self.pair.respellings), self.pair.respelled, self.respelled),
            ]
        )


def side(title, case, outcome):
    expected = "false" if case.expected is None else f"true {case.expected or ''}"
    values = [f"% values:   {outcome.values}"] if outcome.values else []
    return "\n".join([f"% {title}", str(case), f"% expected: {expected}", f"% found:    {outcome}", *values])


def trial(seed):
    pair = sample(seed)
    try:
        return Trial(seed, pair, run(pair.plain), run(pair.respelled))
    except Exception as fault:
        fault.add_note(f"The seed is {seed}.")
        raise


def print_table(title, rows):
    print(f"{title:24}" + "".join(f"{column:>9}" for column in [*COLUMNS, "share"]))
    for name, trials in rows.items():
        tally = Counter(each.judgement for each in trials)
        share = f"{tally['agree'] / len(trials):.1%}" if trials else "-"
        print(f"{name:24}" + "".join(f"{cell:>9}" for cell in [*[tally[each] for each in COLUMNS], share]))
    print()


def print_faults(trials):
    seeds = defaultdict(list)
    for each in trials:
        if each.judgement != "agree":
            results = " / ".join(
                outcome.verdict or outcome.result for outcome in (each.plain, each.respelled)
            )
            seeds[f"{each.judgement}, {each.pair.family}, {results}"].append(each.seed)
    for kind, found in sorted(seeds.items()):
        print(f"{kind}: {len(found)}, as in seeds {' '.join(map(str, found[:SEEDS_SHOWN]))}")


def survey(seeds):
    """This prints the summary, and says whether the engine has passed."""
    trials = list(map(trial, seeds))
    families = {name: [each for each in trials if each.pair.family == name] for name in FAMILIES}
    print_table(
        "respelling", {name: [each for each in trials if name in each.pair.respellings] for name in WEIGHTS}
    )
    print_table("family", families | {"all": trials})
    print_faults(trials)
    tally = Counter(each.judgement for each in trials)
    return not tally["wrong"] and tally["agree"] >= GOAL * len(trials)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("count", type=int, nargs="?", default=300)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--show", type=int, metavar="SEED", help="print both programs and both outcomes")
    options = parser.parse_args()
    if options.show is None:
        return survey(range(options.first_seed, options.first_seed + options.count))
    print(shown := trial(options.show))
    return shown.judgement == "agree"


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
