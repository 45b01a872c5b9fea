"""The values of a query's variables, written as equations: of an answer, or of a prefix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ..syntax.equations import equations
from ..syntax.operators import Operators
from ..terms import core
from ..terms.core import Var, deref
from ..terms.unify import identical
from .explanations import TermGraph
from .pickling import Flat
from .values import Notation, Term, wrap

_SHOWN_LENGTH = 1_000  # characters of one value in a repr or a notebook
_VERDICT_COLOURS = {"productive": "#1a8a3c", "unverified": "#b26a00", "unproductive": "#d93025"}


class Bindings(Flat, Mapping[str, Term]):
    """Every named variable of a query, with its ``Term``. ``str`` gives the equations."""

    _open: Sequence[core.Term] = ()  # goals to write after the equations
    _equated: Sequence[str] = ()  # streams, each to be written as the first of them that it equals

    def __init__(
        self, values: dict[str, core.Term], operators: Operators, names: dict[Var, str] | None = None
    ) -> None:
        self._values, self._names = values, names or {}
        unbound = {node: name for name in reversed(values) if type(node := deref(values[name])) is Var}
        self._notation = Notation(operators, {**self._names, **unbound})

    def __getitem__(self, name: str) -> Term:
        return wrap(self._values[name], self._notation)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __bool__(self) -> bool:
        """An answer that binds nothing is still an answer."""
        return True

    def equations(self, *, max_depth: int = 0, max_length: int = 0) -> dict[str, str]:
        """The minimal equations, as the text right of each ``=``. A bound shortens values with ``...``."""
        return self._written(max_depth, max_length)[0]

    def _written(self, max_depth: int, max_length: int) -> tuple[dict[str, str], list[str]]:
        """The equations and the open goals, written together so that they name each variable alike."""
        goals = {f"open {number}": (f"$open{number}", goal) for number, goal in enumerate(self._open)}
        texts = equations(
            {**self._values, **goals},
            self._notation.operators,
            names=self._names,
            max_depth=max_depth,
            max_length=max_length,
        )
        shown = [name for name in self._equated if name in texts]
        for name in shown:
            first = next(other for other in shown if identical(self._values[other], self._values[name]))
            texts[name] = texts[name] if first == name else first
        return texts, [texts.pop(name).partition("(")[2][:-1] or "..." for name in goals]

    def graph(self) -> TermGraph:
        """The minimal graph of the values that the equations show."""
        shown = {
            name: value
            for name, value in self._values.items()
            if not name.startswith("_") and not (self[name].kind == "variable" and str(self[name]) == name)
        }
        return TermGraph(shown, self._notation)

    def _text(self, max_length: int, separator: str = ", ") -> str:
        texts, goals = self._written(0, max_length)
        return separator.join([*(f"{name} = {text}" for name, text in texts.items()), *goals]) or "true"

    def _remark(self) -> tuple[str, str]:
        """What a notebook says under the equations: a word, and a sentence."""
        return "", ""

    def __str__(self) -> str:
        return self._text(0)

    def __repr__(self) -> str:
        word = self._remark()[0]
        return f"<{type(self).__name__} {self._text(_SHOWN_LENGTH)}{f' % {word}' if word else ''}>"

    def _repr_html_(self) -> str:
        from html import escape

        text = escape(self._text(_SHOWN_LENGTH, ",\n"))
        word, sentence = self._remark()
        colour = _VERDICT_COLOURS.get(word, "inherit")
        remark = f'<div><b style="color:{colour}">{word}</b> {escape(sentence)}</div>' if word else ""
        return f'<div><pre style="white-space:pre-wrap;margin:0">{text}</pre>{remark}</div>'


class Observation(Bindings):
    """The start of some streams, with open tails. It is a prefix, and no proof."""

    def __init__(
        self, values: dict[str, core.Term], operators: Operators, names: dict[Var, str], note: str
    ) -> None:
        super().__init__(values, operators, names)
        self.note = note

    def _remark(self) -> tuple[str, str]:
        return "prefix", self.note


class Unfolding(Observation):
    """The query's variables after some rounds of replaying the proof."""

    rounds: list[dict[str, Term]]
    """The finite substitution of each round."""

    def __deepcopy__(self, memo: object) -> Unfolding:
        twin = Unfolding.__new__(Unfolding)
        vars(twin).update(vars(self), rounds=[dict(each) for each in self.rounds])
        return twin
