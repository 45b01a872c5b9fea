"""What ``use_module(library(Name))`` means here, where everything is loaded already or not at all."""

from __future__ import annotations

from ..program.database import Program
from ..settings import Settings
from ..terms.core import Key

# A library counts as covered if the predicate that it is best known for exists.
_KNOWN_FOR: dict[str, Key] = {
    "aggregate": ("aggregate_all", 3),
    "apply": ("maplist", 3),
    "apply_macros": ("maplist", 3),
    "assoc": ("put_assoc", 4),
    "backcomp": ("concat_atom", 2),
    "between": ("between", 3),
    "coinduction": ("coinductive", 1),
    "dcg/basics": ("blanks", 2),
    "dcg/high_order": ("sequence", 5),
    "debug": ("assertion", 1),
    "dif": ("dif", 2),
    "error": ("must_be", 2),
    "format": ("format", 2),
    "gensym": ("gensym", 2),
    "heaps": ("add_to_heap", 4),
    "listing": ("listing", 1),
    "lists": ("append", 3),
    "main": ("main", 0),
    "occurs": ("sub_term", 2),
    "option": ("option", 2),
    "ordsets": ("ord_union", 3),
    "pairs": ("pairs_keys", 2),
    "pio": ("phrase_from_file", 2),
    "plunit": ("run_tests", 0),
    "prolog_stack": ("catch_with_backtrace", 3),
    "pure_input": ("phrase_from_file", 2),
    "random": ("random_between", 3),
    "readutil": ("read_line_to_string", 2),
    "solution_sequences": ("limit", 2),
    "sort": ("predsort", 3),
    "statistics": ("time", 1),
    "strings": ("split_string", 4),
    "tabling": ("table", 1),
    "terms": ("term_variables", 2),
    "thread": ("concurrent_maplist", 3),
    "time": ("call_with_time_limit", 2),
    "varnumbers": ("numbervars", 3),
    "when": ("when", 2),
    "yall": (">>", 3),
}

# Without a library's operators, each clause that uses it would be a syntax error as well.
_FINITE_DOMAINS = (
    (760, "yfx", "#<==>"),
    (750, "xfy", "#==>"),
    (750, "yfx", "#<=="),
    (740, "yfx", "#\\/"),
    (730, "yfx", "#\\"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (700, "xfx", "#= #\\= #< #> #=< #>= in ins in_set"),
    (450, "xfx", ".."),
)
_OPERATORS = {
    "clpfd": _FINITE_DOMAINS,
    "clpz": _FINITE_DOMAINS,
    "clpb": ((300, "fy", "~"), (500, "yfx", "#")),
    "record": ((1150, "fx", "record"),),
    "persistency": ((1150, "fx", "persistent"),),
    "settings": ((1150, "fx", "setting"),),
}


def is_covered(program: Program, name: str) -> bool:
    return name in _KNOWN_FOR and program.is_known(_KNOWN_FOR[name])


def use_library(program: Program, name: str) -> str | None:
    """Make a library's syntax readable, and say what will differ if corepl does not cover it."""
    if is_covered(program, name):
        return None
    short = name.removeprefix("clp/")
    for priority, kind, names in _OPERATORS.get(short, ()):
        for operator in names.split():
            program.operators.define(priority, kind, operator)
    if short.startswith("clp"):
        outcome = "clauses with constraints load, but posting a constraint is an unknown-procedure error"
    else:
        outcome = "calling one of its predicates is an unknown-procedure error"
    return f"library({name}) is not available: {outcome}"


def coinduction_note(before: Settings, after: Settings) -> str | None:
    """What importing library(coinduction) did to the settings, unless they were its own already."""
    if before.mode != after.mode:
        check = "off" if after.occurs == "off" else "as the program set it"
        return (
            f"library(coinduction) selects mode colp, SWI-Prolog's loop rule, with the occurs check {check}; "
            "`:mode cos` (or --mode cos) is corepl's own"
        )
    if (after.mode, after.occurs) == ("colp", "off"):
        return None
    return (
        f"mode {after.mode} with occurs {after.occurs} stays as chosen; "
        "library(coinduction) is `:mode colp` (or --mode colp), with the occurs check off"
    )
