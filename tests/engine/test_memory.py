from corepl.engine.core import memory


def test_without_proc_a_big_integer_is_still_seen(monkeypatch):
    def missing(*_):
        raise FileNotFoundError

    monkeypatch.setattr(memory, "open", missing, raising=False)
    before = memory.megabytes_in_use()
    big = (1 << 400_000_000) - 1
    assert memory.megabytes_in_use() - before > 0.5 * big.bit_length() / 8e6
