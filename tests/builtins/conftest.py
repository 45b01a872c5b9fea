import pytest


@pytest.fixture
def in_empty_folder(tmp_path, monkeypatch):
    """For goals that open files by relative names."""
    monkeypatch.chdir(tmp_path)
