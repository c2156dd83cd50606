"""Compact mode for frames that do not fit in RAM."""
