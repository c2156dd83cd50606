"""Packets: their checksum, their parity, and the gateway's two passes over their tiles."""
