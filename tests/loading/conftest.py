import pytest

from tests.loading.workspace import Workspace


@pytest.fixture
def space(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Workspace()
