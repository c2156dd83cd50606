"""Compact mode: 8×8 tiles, a dead-zone quantizer and an adaptive binary range coder."""

from dstr_reference.compact.stream import decode, encode

__all__ = ["decode", "encode"]
