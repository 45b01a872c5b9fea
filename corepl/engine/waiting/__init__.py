"""Goals that are put off: parked goals, resting producers, fair search and observing."""
