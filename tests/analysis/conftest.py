import pytest

from corepl.analysis.rewriting.patterns import Workspace


@pytest.fixture
def space():
    return Workspace(10**7)
