"""Proofs that rewriting does not end: loops, families of goals, and their witnesses."""
