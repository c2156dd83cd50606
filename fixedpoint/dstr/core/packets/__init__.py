"""Packets: compact mode, cut into runs of tiles that each decode alone."""
