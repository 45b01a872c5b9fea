"""Producers of streams that never repeat. Each rests, parked on its output, until that is demanded."""
