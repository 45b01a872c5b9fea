"""The built-in predicates, one module a family. Importing this package registers them all."""

from . import arithmetic, comparison, typetests  # noqa: F401
