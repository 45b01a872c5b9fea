"""The command line: a goal, a check of the program, or the shell.

Each job imports only what it needs, so ``-g`` loads neither prompt_toolkit nor the analysis.
"""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from .settings import CHOICES
from .shell.exits import ERROR, INTERRUPTED, PIPE_CLOSED
from .version import __version__

_USAGE = """corepl [FILE...] [--mode MODE] [--occurs on|off|error]
              [--search staged|dfs|basic] [--timeout SECONDS] [--set NAME=VALUE]
              [-g GOAL [-n COUNT] [--unfold N | --observe N] [--why]]
              [--check] [--json] [--quiet] [--version]"""

_DESCRIPTION = """A Prolog toplevel for infinite data: circular answers, each with a verdict.
Without -g or --check it opens the shell, where :help says more."""

_EPILOG = """exit status  with -g                  with --check
  0          an answer                productive
  1          false                    not productive
  2          an error                 an error
  3          a limit, and no answer   unknown"""


def _count(text: str, least: int = 0) -> int:
    if not (text.isdecimal() and len(text) <= 18 and int(text) >= least):
        raise argparse.ArgumentTypeError(f"wants a whole number from {least} up, not {text}")
    return int(text)


def _positive(text: str) -> int:
    return _count(text, 1)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"wants NAME=VALUE, not {text}")
    return name, value


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="corepl",
        usage=_USAGE,
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="a Prolog file to load")
    add("--mode", choices=CHOICES["mode"], metavar="MODE", help=f"{', '.join(CHOICES['mode'])} (default cos)")
    add("--occurs", choices=CHOICES["occurs"], help="the occurs check (default: the mode's own)")
    add("--search", choices=CHOICES["search"], help="the search order (default staged)")
    add("--timeout", metavar="SECONDS", help="stop after this long; in the shell, each entry")
    add(
        "--set", action="append", default=[], type=_setting, metavar="NAME=VALUE", help="as :set in the shell"
    )
    add("-g", "--goal", action="append", default=[], help="run this goal and leave")
    add("-n", dest="count", type=_count, default=1, help="answers to show (default 1; 0 for all)")
    prefix = parser.add_mutually_exclusive_group().add_argument
    prefix("--unfold", type=_positive, default=0, metavar="N", help="also show each answer after N rounds")
    prefix("--observe", type=_positive, default=0, metavar="N", help="show the first N cells of each stream")
    add("--why", action="store_true", help="after false, show the chain of goals that failed")
    add("--check", action="store_true", help="report on productivity, and run no goal")
    add("--json", action="store_true", help="print one JSON object a line")
    add("-q", "--quiet", action="store_true", help="no greeting, load summaries or notes")
    add("--version", action="version", version=f"corepl {__version__}")
    return parser


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = make_parser()
    options = parser.parse_intermixed_args(arguments)
    if len(options.goal) > 1:
        parser.error("-g takes one goal: join them with a comma")
    options.goal = options.goal[0] if options.goal else None
    for flag in ("unfold", "observe", "why"):
        if options.goal is None and getattr(options, flag):
            parser.error(f"--{flag} needs a goal: give one with -g")
    if options.check and options.goal is not None:
        parser.error("--check runs no goal, so it cannot go with -g")
    if options.check and not options.files:
        parser.error("--check needs a file")
    return options


def main() -> int:
    """The ``corepl`` process. Terms are rarely garbage in cycles, so Python's collector is held back."""
    gc.set_threshold(100_000)
    try:
        return run(sys.argv[1:])
    finally:
        gc.freeze()  # or it would walk every term once more on the way out
        for stream in filter(None, (sys.stdout, sys.stderr)):
            try:
                stream.flush()
            except OSError:  # Python would try again as it exits, and complain
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def run(arguments: Sequence[str]) -> int:
    """Do what the arguments ask, and return the exit status."""
    try:
        return _run(_parse(arguments))
    except KeyboardInterrupt:
        return INTERRUPTED


def _run(options: argparse.Namespace) -> int:
    from .shell.jobs import run_job
    from .shell.output.screen import OutputFailed, prepare_streams

    prepare_streams()
    try:
        return run_job(options)
    except OutputFailed as failure:
        closed = isinstance(failure.cause, BrokenPipeError)
        with suppress(OSError):
            if not closed:
                print(f"error: cannot write the output: {failure.cause.strerror}", file=sys.stderr)
        return PIPE_CLOSED if closed else ERROR
