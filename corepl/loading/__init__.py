"""Consulting files and text into a program. Importing this registers the built-ins that load and declare."""

from . import directives as directives
from .diagnostics import Diagnostic, LoadResult
from .loader import Loader

__all__ = ["Diagnostic", "LoadResult", "Loader"]
