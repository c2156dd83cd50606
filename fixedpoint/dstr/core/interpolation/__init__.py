"""Enlarge a frame by transform, tile by tile."""
