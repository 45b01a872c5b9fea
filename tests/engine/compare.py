"""Runs one query on the engine and on the plain solver, and pairs their answers."""

from typing import NamedTuple

from corepl.engine.loops.routing import is_guessed_at
from corepl.errors import LimitReached, PrologError
from corepl.program.kinds import kind_of
from corepl.program.purity import natures_of
from corepl.proofs.verdicts import BEST_FIRST
from corepl.settings import MODES
from corepl.syntax.reader import read_term
from tests.engine import plain
from tests.support import make_program, query


class Pair(NamedTuple):
    solution: object
    goal: object
    names: dict
    s: dict
    proof: list


def paired_answers(text, goal_text, kinds, mode, count, occurs=None, search="staged"):
    """Asserts that the engine gives the plain solver's answers in its order, as far as that gets."""
    program = make_program(text)
    clauses = [
        (clause.head, clause.body) for predicate in program.predicates() for clause in predicate.clauses
    ]
    read, renaming = read_term(goal_text), {}
    goal = plain.rename(read.term, renaming)
    names = {name: renaming[variable] for name, variable in read.names.items()}
    values = ("", "", *names.values())
    occurs = occurs or MODES[mode].occurs
    found = {predicate.key: kind_of(program, predicate.key) for predicate in program.predicates()}
    kinds = {key[0]: "inductive" for key, kind in found.items() if kind.name == "inductive"} | kinds
    tested = {key[0] for key, kind in found.items() if not kind.declared and natures_of(program, key)}
    templates = {predicate.key[0]: predicate.template for predicate in program.predicates()}
    guessed = {key[0] for key in found if is_guessed_at(program, key) and mode == "cos" and search != "basic"}
    solver = plain.Solver(
        clauses, kinds, mode, occurs == "on", search, tested=tested, guessed=guessed, templates=templates
    )
    engine = query(program, goal_text, mode=mode, occurs=occurs, search=search)
    pairs, verdicts = [], []

    def next_answer():
        """The engine's next answer, past those that repeat an earlier one with a better verdict."""
        for solution in engine:
            term, s = plain.from_engine(("", "", *solution.values.values()))
            earlier = [v for (p, v) in verdicts if plain.variants(term, s, *p)]
            verdicts.append(((term, s), solution.verdict.name))
            if not (earlier and solution.loops and search != "dfs"):
                return solution, term, s
            assert BEST_FIRST.index(solution.verdict.name) < min(map(BEST_FIRST.index, earlier))
        return None

    try:
        for s, proof in solver.stages(goal, {}, []):
            repeats = any(plain.variants(values, s, values, pair.s) for pair in pairs)
            if repeats and plain.closes_a_loop(proof) and search != "dfs":
                continue
            found = next_answer()
            assert found, "the engine lacks an answer"
            assert plain.variants(values, s, *found[1:]), f"answer {len(pairs) + 1} differs"
            pairs.append(Pair(found[0], goal, names, s, proof))
            if len(pairs) == count:
                return pairs
        assert next_answer() is None, "the engine has an answer too many"
    except plain.TooLong:
        pass
    except ArithmeticError:
        try:
            next_answer()
        except PrologError:
            return pairs
        raise AssertionError("the engine raised no error") from None
    except plain.NoFixedPoint:
        try:
            next_answer()
        except LimitReached as limit:
            assert limit.limit == "negation"
            return pairs
        raise AssertionError("the engine passed a loop through negation") from None
    except LimitReached as limit:
        # The plain solver judges nothing, while the engine is charged for each certificate that it misses.
        assert any(name == "unverified" for _, name in verdicts), f"the engine gave up: {limit}"
    return pairs
