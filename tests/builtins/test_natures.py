"""The solver trusts the failure of a ``logical`` built-in, however its arguments are bound later."""

from contextlib import suppress

from corepl.engine.machine import Machine
from corepl.errors import PrologError
from corepl.program.registry import BUILTINS
from corepl.terms.core import Var
from corepl.terms.walk import copy
from tests.builtins.harness import Recorder
from tests.builtins.sweep import variations, well_typed_calls
from tests.support import make_program, settings_with, term


def test_a_logical_call_that_succeeds_does_not_fail_with_less_bound():
    program, checked, failed = make_program(""), set(), set()

    def holds(goal):
        return Machine(program, settings_with(mode="sld"), Recorder()).once(goal)

    for key, template in (well_typed_calls() | {("?=", 2): term("?=(a, b)")}).items():
        goal = copy(template)
        with suppress(PrologError):
            if key in BUILTINS and key[1] and BUILTINS[key].nature == "logical" and holds(goal):
                checked.add(key)
                for general in variations(copy(goal), Var):
                    with suppress(PrologError):
                        failed |= set() if holds(general) else {key[0]}
    # As in ISO, a known number is compared with its usual spelling only, though " 1" also reads as 1.
    assert failed <= {"number_chars", "number_codes"}
    assert len(checked) > 40
