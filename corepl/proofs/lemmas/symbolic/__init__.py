"""Runs a goal on every input of a type at once, case by case."""
