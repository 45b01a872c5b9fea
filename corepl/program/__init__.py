"""Clauses, their indexes, declarations and the call graph."""
