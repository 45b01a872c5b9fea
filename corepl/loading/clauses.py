"""Stores the clauses of one load, and warns of what is probably a mistake in them."""

from __future__ import annotations

from typing import Any

from ..builtins.control.determinism import with_cuts
from ..errors import Place, PrologError, UsageError
from ..program.clause import TYPED, Clause
from ..program.database import Program, split_clause
from ..program.goals import CONNECTIVES
from ..program.hooks import HOOKS
from ..program.registry import PROTECTED
from ..syntax.dcg import translate_rule
from ..syntax.shapes import is_binary
from ..syntax.writer import format_indicator
from ..terms.core import CONS, Compound, Key, Term, Var, key_of
from . import single_sided
from .aliases import SEARCH_PATH
from .context import Context, Load
from .diagnostics import as_written
from .files import shown

_MAY_BE_APART = ("discontiguous", "dynamic", "multifile")
_REBUILD_SHARE = 20  # new facts that are this part of a predicate get a new index, and not each a place in it


def clause_parts(term: Any, program: Program, names: dict[str, Var]) -> tuple[Any, Term]:
    """The head and body of a clause, a grammar rule or a single-sided rule."""
    if is_binary(term, "-->"):
        term = translate_rule(term)
    elif is_binary(term, "=>"):
        term = single_sided.translate(term[1], term[2])
    try:
        head, body = split_clause(term)
    except PrologError as error:
        formal = error.term[1]
        if type(formal) is not tuple:
            why = "the head of a clause cannot be a variable; start a name with a small letter"
        else:
            culprit = as_written(formal[2], program, names)
            why = f"{culprit} cannot be a head or a goal; only an atom or a compound term can"
        raise UsageError(why) from None
    return head[0] if type(head) is tuple and len(head) == 1 else head, with_cuts(body)


def check_definable(key: Key, place: Place) -> None:
    if key in PROTECTED or key == (CONS, 2):
        raise UsageError(_refusal(key, place))


class ClauseStore:
    """Adds the clauses of one load. ``whole`` says that they replace its source, as those of a file do."""

    def __init__(self, context: Context, load: Load, whole: bool) -> None:
        self.count = 0
        self.first_places: dict[Key, Place] = {}
        self._program = context.program
        self._source = load.source
        self._whole = whole
        self._say = context.say
        self._muted = load.muted
        self._previous: Key | None = None
        self._scattered: set[Key] = set()

    def add(self, term: Any, names: dict[str, Var], place: Place) -> None:
        head, body = clause_parts(term, self._program, names)
        key = key_of(head)
        if key != self._previous:
            self._turn_to(key, place)
        clause = Clause(head, body, source=self._source, place=place, names=names or None)
        if is_binary(term, "=>"):
            single_sided.add_rule(self._program, clause)
        else:
            self._program.add(clause)
        self.count += 1

    def add_facts(self, facts: list[Compound], place: Place) -> None:
        """Add ground facts of one predicate, which stand on the lines from a place on."""
        key, source, (file, line, _) = key_of(facts[0]), self._source, place
        if key != self._previous:
            self._turn_to(key, place)
        clauses = [Clause(fact, source=source, place=Place(file, at)) for at, fact in enumerate(facts, line)]
        clauses[0].place = place
        predicate = self._program.predicate(key)
        self.count += len(clauses)
        self._program.add(clauses.pop(0))  # which tells the program that the predicate has changed
        if len(clauses) * _REBUILD_SHARE > predicate.size:
            predicate.replace(predicate.clauses + clauses)
        else:
            for clause in clauses:
                self._program.add(clause)

    def _turn_to(self, key: Key, place: Place) -> None:
        """Check a clause whose predicate is not that of the clause before it."""
        check_definable(key, place)
        declarations = self._program.predicate(key).declarations
        if key == SEARCH_PATH and "dynamic" not in declarations:
            self._program.declare(key, "dynamic", self._source)
        if key not in self.first_places:
            self.first_places[key] = place
            if key in (("goal_expansion", 2), ("goal_expansion", 4), ("term_expansion", 4)):
                self._say("warning", f"{format_indicator(key)} is stored, but never applied to clauses")
            is_shared = "multifile" in declarations or "dynamic" in declarations or self._is_hook(key)
            if self._whole and not is_shared:
                self._take_over(key)
        elif self._whole and key not in self._scattered and "discontiguous" not in self._muted:
            self._scattered.add(key)
            if not any(name in declarations for name in _MAY_BE_APART) and not self._is_hook(key):
                name, first = format_indicator(key), self.first_places[key]
                where = f"line {first.line}" if first.file == place.file else f"{first.file}:{first.line}"
                advice = f"all are loaded, and `:- discontiguous {name}.` allows it"
                self._say("warning", f"the clauses of {name} are not together (see {where}); {advice}")
        self._previous = key

    def _is_hook(self, key: Key) -> bool:
        """Whether its clauses are about other predicates, so that they may stand beside each of those."""
        if key == ("co", 1):
            return any("flexible" in predicate.declarations for predicate in self._program.predicates())
        return key in HOOKS

    def _take_over(self, key: Key) -> None:
        """As in SWI-Prolog, a file's definition replaces another file's. Typed clauses stay."""
        predicate = self._program.predicate(key)
        older = [clause for clause in predicate.clauses if clause.source not in (self._source, TYPED, None)]
        if not older:
            return
        for clause in older:
            self._program.erase(clause)
        owner = str(older[0].source)
        predicate.declarations = {name: by for name, by in predicate.declarations.items() if by != owner}
        name = format_indicator(key)
        advice = f"`:- multifile {name}.` keeps both"
        self._say("warning", f"this replaces the definition of {name} from {shown(owner)}; {advice}")


def _refusal(key: Key, place: Place) -> str:
    slip = "does the line before end in a full stop where a comma or `:-` belongs?"
    if key == (CONS, 2):
        return "a list is not a clause; `:- [File].` loads a file"
    if key in CONNECTIVES or key == ("!", 0):
        return f"the head of a clause cannot be `{key[0]}`; {slip}"
    advice = slip if place.column > 1 else "give yours another name"
    return f"{format_indicator(key)} is built in, so no clause can be added to it; {advice}"
