"""Prove that every way of running the codec gives the same result."""
