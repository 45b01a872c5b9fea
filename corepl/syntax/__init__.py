"""Prolog text: tokens, operators, the reader and the writer."""
