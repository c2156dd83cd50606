"""Subband mode: the paper's coder on lifted banks, and lossless coding."""

from dstr_reference.subband.decoder import decode
from dstr_reference.subband.encoder import encode

__all__ = ["decode", "encode"]
