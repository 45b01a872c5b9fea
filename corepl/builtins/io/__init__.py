"""Streams, reading and writing."""
