"""Consulting files and text into a program. Importing this registers the built-ins that load and declare."""

from . import testing as testing
from .diagnostics import Diagnostic, LoadResult
from .loader import Loader

__all__ = ["Diagnostic", "LoadResult", "Loader"]
