"""Runs each case of cases.toml and each exercise of course/ through the command line."""

import pytest

from tests.cases import EXERCISES, GROUPS, arguments, check, title
from tests.shell.driver import corepl

CASES = {f"{group} {title(case)}": case for group, cases in GROUPS.items() for case in cases}


@pytest.mark.parametrize("case", CASES.values(), ids=list(CASES))
def test_case(case):
    check(case, corepl(*arguments(case)))


@pytest.mark.parametrize("case", EXERCISES, ids=title)
def test_exercise(case):
    check(case, corepl(*arguments(case)))
