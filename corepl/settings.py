"""What a query runs under: the mode, the occurs check, the search order and the limits."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from .errors import LimitReached, UsageError
from .terms.unify import Occurs


class Mode(NamedTuple):
    loop_rule: Literal["restricted", "unify"] | None
    occurs: Occurs
    summary: str


MODES = {
    "cos": Mode("restricted", "on", "co-S-resolution: a goal closes on an ancestor that it subsumes"),
    "naive": Mode("unify", "on", "S-resolution with CoLP's loop rule: unifying is enough"),
    "colp": Mode("unify", "off", "co-SLD resolution, the rule of SWI-Prolog's library(coinduction)"),
    "sld": Mode(None, "on", "SLD-resolution, no loops; with the check off, plain Prolog"),
    "s": Mode(None, "on", "fair S-resolution, no loops: no goal is starved"),
    "rewrite": Mode(None, "on", "matching only: a head never binds a goal's variable"),
}

CHOICES = {"mode": tuple(MODES), "occurs": ("on", "off", "error"), "search": ("staged", "dfs", "basic")}

LIMITS = {
    "steps": "inferences, and work inside built-ins, for one answer",
    "memory": "megabytes that a query may take",
    "depth": "ancestors on one branch of a proof",
    "loop_work": "work on loop tests along one branch",
    "stages": "stages in a row that bring no new answer",
    "stage_work": "work in stages that bring no new answer",
    "fair_work": "steps of a fair run, for one answer or observation",
    "verdict_work": "work on one verdict, beyond a few replays of the proof",
    "proof_steps": "steps kept of a proof that has no loop",
}


@dataclass(frozen=True, slots=True)
class Settings:
    mode: str = "cos"
    occurs: Occurs = "on"
    search: Literal["staged", "dfs", "basic"] = "staged"
    timeout: float = 0  # seconds for one answer; 0 is no limit
    steps: int = 30_000_000
    memory: int = 800
    depth: int = 250_000
    loop_work: int = 4_000_000
    stages: int = 500
    stage_work: int = 600_000
    fair_work: int = 400_000
    verdict_work: int = 300_000
    proof_steps: int = 5_000

    def change(self, name: str, value: Any) -> Settings:
        """These settings with one changed. A number may be text. A mode brings its occurs check."""
        if name in CHOICES:
            if value not in CHOICES[name]:
                raise UsageError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value}")
        elif name == "timeout":
            value = _number(name, value, float, 0, "a number of seconds, or 0 for none")
        elif name in LIMITS:
            value = _number(name, value, int, 1, "a whole number above 0")
        else:
            raise UsageError(f"no setting is called {name}; there are {', '.join(self.__slots__)}")
        changed = replace(self, **{name: value})
        return replace(changed, occurs=MODES[value].occurs) if name == "mode" else changed

    def scaled(self, budget: int, limit: str) -> int:
        """A small budget that goes with a limit: it grows in step when that is raised past its default."""
        return max(budget, budget * getattr(self, limit) // getattr(Settings(), limit))

    def reached(self, limit: str, what: str, *advice: str) -> LimitReached:
        """The exception for a limit, which names it and says how to raise it."""
        value = getattr(self, limit)
        value = int(value) if value == int(value) else value
        steps = (*advice, f":set {limit} {value * 4} raises the limit")
        return LimitReached(limit, f"{what} ({limit} limit {value:,})", *steps)


def _number(name: str, value: Any, kind: type[float], least: int, wanted: str) -> float:
    try:
        number = kind(str(value))
    except ValueError:
        number = -1
    if not least <= number < 1e18:
        raise UsageError(f"{name} must be {wanted}, not {value}")
    return number
