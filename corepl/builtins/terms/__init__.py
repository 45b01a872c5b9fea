"""Testing, comparing, building and taking apart terms."""
