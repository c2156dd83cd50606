"""Fixed mode: transform, classes, bits for each coefficient, and codes of fixed length."""
