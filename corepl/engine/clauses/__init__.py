"""A clause becomes code, by way of its plan. Meta-calls and built-ins run here too."""
