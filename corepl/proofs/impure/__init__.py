"""Whether a proof with built-ins, cuts and side effects replays as a real derivation would run."""
