"""Unit tests in the style of SWI-Prolog's plunit. Nothing here is imported until a program has some."""
