"""Fragments: any file, cut into pieces for a link that has a checksum of its own."""
