import pytest

from corepl.errors import Halt, LimitReached
from tests.support import answers


def test_halt_is_not_caught():
    with pytest.raises(Halt) as halt:
        answers("", "catch(halt(3), _, true)")
    assert halt.value.code == 3


def test_a_timeout_stops_sleep():
    with pytest.raises(LimitReached):
        answers("", "sleep(1000)", timeout=0.01)
