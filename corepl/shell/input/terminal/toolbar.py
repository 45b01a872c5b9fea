"""The state in view: each toggle beside its key, and the program's productivity."""

from __future__ import annotations

from prompt_toolkit.formatted_text import StyleAndTextTuples

from ....settings import Settings
from ...output.text import Span


def state(settings: Settings, is_tracing: bool, standing: Span, width: int) -> StyleAndTextTuples:
    """A narrow terminal gets fewer words."""
    style, words = standing
    toggles = [("F2", f"mode: {settings.mode}"), ("F3", f"occurs: {settings.occurs}")]
    toggles += [("", "tracing")] * is_tracing
    versions = [
        [("F1", "help"), *toggles, ("", f"program: {words}")],
        [*toggles, ("", words)],
        [("F2", settings.mode), ("F3", settings.occurs), ("", words)],
    ]
    fits = (items for items in versions if sum(len(key) + len(text) + 3 for key, text in items) <= width)
    toolbar: StyleAndTextTuples = []
    for key, text in next(fits, versions[-1]):
        toolbar += [("class:key", f" {key}"), ("", f" {text} ")] if key else [("", f" {text} ")]
    toolbar[-1] = (f"class:{style}" if style else "", toolbar[-1][1])
    return toolbar
