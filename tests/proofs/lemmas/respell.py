"""Rewritings that change how a program is spelt, and not what it does."""

from itertools import count, groupby

from corepl.program.callgraph import call_graph
from corepl.program.goals import COMPARISONS, CONNECTIVES
from corepl.program.hooks import HOOKS
from corepl.program.normal import cuts_its_clause
from corepl.syntax.writer import format_indicator, format_term, letter_name
from corepl.terms.core import Var, key_of
from corepl.terms.walk import variables
from tests.support import make_program

MIRRORED = {"<": ">", ">": "<", "=<": ">=", ">=": "=<", "=:=": "=:=", "=\\=": "=\\=", "=": "="}
OPPOSITE = {"<": ">=", ">": "=<", "=<": ">", ">=": "<", "=:=": "=\\=", "=\\=": "=:="}
SPELLINGS = {}


def spelling(rewrite):
    """A spelling takes a program's clauses, as heads and bodies, and the program. It yields clauses."""
    SPELLINGS[rewrite.__name__] = rewrite
    return rewrite


def respelt(program, names, but=()):
    """The program without the predicates in ``but``. Hooks stay, as their heads say what is hooked."""
    for name in names:
        kept = [each for each in program.predicates() if each.key[0] not in but]
        clauses = [(clause.head, clause.body) for each in kept for clause in each.clauses]
        hooks = [(head, body) for head, body in clauses if key_of(head) in HOOKS]
        others = [(head, body) for head, body in clauses if key_of(head) not in HOOKS]
        lines = [
            f":- {declaration}({format_indicator(each.key)})."
            for each in kept
            for declaration in each.declarations
        ]
        for head, body in sorted(
            [*hooks, *SPELLINGS[name](others, program)], key=lambda each: key_of(each[0])
        ):
            rule = (":-", head, body)
            letters = {each: letter_name(number) for number, each in enumerate(variables(rule))}
            lines.append(format_term(rule, names=letters) + " .")
        program = make_program("\n".join(lines))
    return program


def joined(goals, connective=","):
    return goals[0] if len(goals) == 1 else (connective, goals[0], joined(goals[1:], connective))


def mapped(body, rewrite):
    if type(body) is tuple and key_of(body) in CONNECTIVES:
        return (body[0], *[mapped(part, rewrite) for part in body[1:]])
    return rewrite(body) if type(body) is tuple and body[0] != ":" else body


def each_goal(clauses, rewrite):
    return [(head, mapped(body, rewrite)) for head, body in clauses]


def named(goal, deep=False):
    """The goal with distinct variables for arguments, and the equations that make up for that."""
    parts, equations = [], []
    for part in goal[1:] if type(goal) is tuple else ():
        if type(part) is Var and part not in parts:
            parts.append(part)
            continue
        parts.append(Var())
        value, inner = named(part, deep) if deep and type(part) is tuple else (part, [])
        equations += [("=", parts[-1], value), *inner]
    return (goal[0], *parts) if parts else goal, equations


@spelling
def operands(clauses, _):
    def turned(term):
        if type(term) is not tuple:
            return term
        parts = [turned(part) for part in term[1:]]
        return (term[0], *(parts[::-1] if term[0] in "+*" else parts))

    def rewrite(goal):
        if goal[0] in MIRRORED:
            return (MIRRORED[goal[0]], goal[2], goal[1])
        return turned(goal) if goal[0] == "is" else goal

    return each_goal(clauses, rewrite)


@spelling
def head_equations(clauses, _, deep=False):
    for head, body in clauses:
        head, equations = named(head, deep)
        yield head, joined([*equations, body])


@spelling
def flat_heads(clauses, program):
    return head_equations(clauses, program, deep=True)


@spelling
def argument_equations(clauses, program):
    def rewrite(goal):
        call, equations = named(goal) if program.find(key_of(goal)) else (goal, [])
        return joined([*equations, call])

    return each_goal(clauses, rewrite)


def in_helpers(clauses, chosen):
    helpers = []
    taken = {key_of(head)[0] for head, _ in clauses}
    names = (name for number in count() if (name := f"helper{number}") not in taken)

    def rewrite(goal):
        if not chosen(goal) or not variables(goal):
            return goal
        helpers.append(((next(names), *variables(goal)), goal))
        return helpers[-1][0]

    return each_goal(clauses, rewrite) + helpers


@spelling
def step_helpers(clauses, _):
    return in_helpers(clauses, lambda goal: goal[0] == "is" or goal[0] in COMPARISONS)


@spelling
def cell_helpers(clauses, program):
    return in_helpers(list(head_equations(clauses, program)), lambda goal: goal[0] == "=")


@spelling
def mutual_recursion(clauses, program):
    graph = call_graph(program)
    return in_helpers(clauses, lambda goal: program.find(key_of(goal)) and graph.is_recursive(key_of(goal)))


@spelling
def one_clause(clauses, _):
    for (name, arity), group in groupby(clauses, lambda clause: key_of(clause[0])):
        parts = [Var() for _ in range(arity)]
        branches = [
            joined([*[("=", part, head[at]) for at, part in enumerate(parts, 1)], body])
            for head, body in group
        ]
        yield (name, *parts) if parts else name, joined(branches, "|")


@spelling
def soft_cuts(clauses, _):
    def soft(body):
        if type(body) is not tuple or key_of(body) not in CONNECTIVES:
            return body
        parts = [soft(part) for part in body[1:]]
        if body[0] == "->" and not cuts_its_clause(parts[0]):
            return ("*->", ("once", parts[0]), parts[1])
        return (body[0], *parts)

    return [(head, soft(body)) for head, body in clauses]


@spelling
def onces(clauses, _):
    return each_goal(clauses, lambda goal: ("once", goal) if goal[0] in (*COMPARISONS, "is") else goal)


@spelling
def negations(clauses, _):
    return each_goal(
        clauses, lambda goal: ("\\+", (OPPOSITE[goal[0]], *goal[1:])) if goal[0] in OPPOSITE else goal
    )


@spelling
def meta_calls(clauses, _):
    return each_goal(clauses, lambda goal: ("call", goal[:-1] if goal[2:] else goal[0], goal[-1]))


@spelling
def modules(clauses, _):
    return each_goal(clauses, lambda goal: (":", "user", goal))


@spelling
def dead_base_clauses(clauses, program):
    for (name, arity), group in groupby(clauses, lambda clause: key_of(clause[0])):
        if arity and call_graph(program).is_recursive((name, arity)):
            yield (name, *[Var() for _ in range(arity - 1)], "[]"), ("<", 1, 0)
        yield from group
