"""Parity over the fragments of a file."""
