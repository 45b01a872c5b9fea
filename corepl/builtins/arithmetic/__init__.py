"""Numbers: evaluation, comparison and random choice."""
