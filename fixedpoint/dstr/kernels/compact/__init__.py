"""Compact mode: window → sine or cosine → quantizer → writer, and back through reader."""
