"""Proofs: their replay by ordinary resolution, their unfolding, and the verdict on each."""
