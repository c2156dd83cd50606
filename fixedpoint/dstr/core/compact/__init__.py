"""Compact mode: the drivers of `dstr.kernels.compact`."""
