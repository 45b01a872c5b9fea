"""The settings that belong to the display, beside the solver's own."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import UsageError

PREFERENCES = {
    "print_depth": "levels and list cells shown of a term; 0 for all",
    "print_length": "characters shown of a term; 0 for all",
    "print_lines": "rows shown of a proof or a trace; 0 for all",
    "compare_steps": "inferences that :compare gives each mode",
}

TERMINAL_PRINT_LENGTH = 400
DEFAULT_ROUNDS = 3


@dataclass(slots=True)
class Preferences:
    print_depth: int = 0
    print_length: int = 0
    print_lines: int = 100
    compare_steps: int = 100_000

    def change(self, name: str, text: str) -> None:
        setattr(self, name, whole_number(text, name, least=int(name == "compare_steps")))


def whole_number(text: str, what: str, least: int = 0) -> int:
    digits = text.replace("_", "")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 18 and int(digits) >= least):
        raise UsageError(f"{what} must be a whole number{f' from {least} up' if least else ''}, not {text}")
    return int(digits)
