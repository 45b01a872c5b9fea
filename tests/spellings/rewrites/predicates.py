"""Respellings that add predicates: helpers, a partner in recursion, and others that nothing calls."""

from tests.spellings.cases import Clause, read_clauses
from tests.spellings.rewrites.bodies import conjunction, fresh_variables, is_test, rewritten, with_goals
from tests.spellings.rewrites.clauses import lifted
from tests.spellings.rewrites.control import STEPS
from tests.spellings.syntax import name_of, variables

UNRELATED = {
    "dynamic": ":- dynamic noted/1.\nnoted(1).",
    "table": ":- table linked/2.\nlinked(a,b).\nlinked(X,Y) :- linked(Y,X).",
    "inductive": ":- inductive inside/2.\ninside(X,[X|_]).\ninside(X,[_|T]) :- inside(X,T).",
    "coinductive": ":- coinductive ones/1.\nones([1|T]) :- ones(T).",
    "hook": "twos([2|T]) :- twos(T).\ncoinductive_success_hook(twos(_)).",
}


def extracted(case, chance, stem, fits):
    helpers = []

    def change(goal):
        if fits(goal):
            helpers.append(Clause((f"{stem}{len(helpers) + 1}", *variables(goal)), goal))
            return helpers[-1].head

    changed = with_goals(case, chance, change)
    return changed._replace(clauses=changed.clauses + helpers)


def step_helper(case, chance):
    return extracted(case, chance, "step", lambda goal: name_of(goal) in STEPS)


def guard_helper(case, chance):
    return extracted(case, chance, "guard", is_test)


def cell_helper(case, _):
    """The last list cell in each head is built, or taken apart, by a helper."""

    def change(clause):
        places = [place for place, part in enumerate(clause.head) if name_of(part) == "."]
        head, equations = lifted(clause.head, places[-1:], fresh_variables(clause))
        calls = [("cell", *cell[1:], name) for _, name, cell in equations]
        return Clause(head, conjunction(*calls, clause.body))

    clauses = list(map(change, case.clauses))
    return (
        case if clauses == case.clauses else case._replace(clauses=clauses + read_clauses("cell(H,T,[H|T])."))
    )


def mutual_recursion(case, chance):
    """The partner either hands its goal straight back, or has a copy of the predicate's clauses."""
    name = chance.choice(list(case.kinds))
    partner, own = f"{name}_again", [clause for clause in case.clauses if clause.name == name]

    def redirected(clause):
        body = rewritten(clause.body, lambda goal: name_of(goal) == name and (partner, *goal[1:]))
        return Clause(clause.head, body) if clause.name == name else clause

    arguments = "ABCD"[: len(own[0].head) - 1]
    relay = [Clause((partner, *arguments), (name, *arguments))]
    copy = [Clause((partner, *head[1:]), body) for head, body in own]
    clauses = [*map(redirected, case.clauses), *chance.choice([relay, copy])]
    return case._replace(clauses=clauses, kinds=case.kinds | {partner: case.kinds[name]})


def unrelated(kind):
    return lambda case, _: case._replace(extras=(*case.extras, UNRELATED[kind]))
