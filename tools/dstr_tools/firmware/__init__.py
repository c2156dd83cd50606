"""Bundles: the modules of `udstr` that a board needs for some features, compiled for it."""
