"""The solver: one machine, with a loop rule and an occurs setting for each mode."""
