"""Proofs that rewriting ends: sizes that shrink, and weights that fall."""
