"""A Prolog toplevel for infinite data.

>>> import corepl
>>> session = corepl.Session()
>>> _ = session.consult_text("blink([0,1|T]) :- blink(T).")
>>> answer = next(session.query("blink(X)"))
>>> print(answer, "%", answer.verdict.name)
X = [0,1|X] % productive

The names below are imported when they are first used, so that ``corepl --help`` starts at once.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__

if TYPE_CHECKING:
    from .analysis.report_data import PredicateReport, Report
    from .api.answers import Answer, Answers, Bindings, Observation, Unfolding
    from .api.catalog import PredicateInfo, builtin_help, samples
    from .api.comparison import Outcome
    from .api.explanations import ProofStep, TermGraph, TraceStep
    from .api.values import Term
    from .api.why import WhyStep
    from .console import Console
    from .errors import CoreplError, Halt, LimitReached, ParseError, Place, PrologError, UsageError
    from .loading import Diagnostic, LoadResult
    from .query import Verdict
    from .session import LoadError, Session
    from .settings import Settings

__all__ = [
    "Answer",
    "Answers",
    "Bindings",
    "Console",
    "CoreplError",
    "Diagnostic",
    "Halt",
    "LimitReached",
    "LoadError",
    "LoadResult",
    "Observation",
    "Outcome",
    "ParseError",
    "Place",
    "PredicateInfo",
    "PredicateReport",
    "PrologError",
    "ProofStep",
    "Report",
    "Session",
    "Settings",
    "Term",
    "TermGraph",
    "TraceStep",
    "Unfolding",
    "UsageError",
    "Verdict",
    "WhyStep",
    "__version__",
    "builtin_help",
    "samples",
]

_EXPORTS = {
    "analysis.report_data": "PredicateReport Report",
    "api.answers": "Answer Answers Bindings Observation Unfolding",
    "api.catalog": "PredicateInfo builtin_help samples",
    "api.comparison": "Outcome",
    "api.explanations": "ProofStep TermGraph TraceStep",
    "api.values": "Term",
    "api.why": "WhyStep",
    "console": "Console",
    "errors": "CoreplError Halt LimitReached ParseError Place PrologError UsageError",
    "loading": "Diagnostic LoadResult",
    "query": "Verdict",
    "session": "LoadError Session",
    "settings": "Settings",
}


def __getattr__(name: str) -> Any:
    for module, names in _EXPORTS.items():
        if name in names.split():
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
