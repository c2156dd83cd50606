"""Subband mode: samples to cells, lifting, and the coder of bands."""
