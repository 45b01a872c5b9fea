"""A Prolog toplevel for infinite data."""
