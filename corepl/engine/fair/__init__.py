"""Fair S-resolution, for mode s and for observing."""
