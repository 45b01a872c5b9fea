import pytest

from corepl.engine.tables import repeats


@pytest.fixture
def table_after(monkeypatch):
    """Sets after how many calls every recursion turns to its table, repeats or not."""

    def choose(calls):
        monkeypatch.setattr(repeats, "FIRST_LOOK", calls)
        monkeypatch.setattr(repeats.Usage, "sees_repeats", lambda *_: True)

    return choose
