"""Lemmas with premises, for checks whose goals grow without repeating."""
