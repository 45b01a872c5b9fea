"""Consulting files and text into a program. Importing this registers the built-ins that load and declare."""

from . import directives as directives
from .loader import Loader
from .results import Diagnostic, LoadResult

__all__ = ["Diagnostic", "LoadResult", "Loader"]
