"""Answers whose producers rest: asking for their lemma, showing them, and going on with them."""
