"""The commands. One registry stands behind dispatch, help and completion."""

# Importing a module registers its commands, in the order in which the help lists them.
from . import files, program, examples, answers, explanations, settings, help  # noqa: F401, I001
from .registry import COMMANDS, Command, run_command

__all__ = ["COMMANDS", "Command", "run_command"]
