"""Fixed mode: transform, classes, bits for each coefficient, and codes of fixed length."""

from dstr_reference.fixed.decoder import decode
from dstr_reference.fixed.encoder import encode

__all__ = ["decode", "encode"]
