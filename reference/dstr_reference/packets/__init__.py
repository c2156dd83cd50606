"""Packets: compact mode, cut into runs of tiles that each decode alone."""

from dstr_reference.packets.decoder import decode_packets
from dstr_reference.packets.encoder import encode_packets

__all__ = ["decode_packets", "encode_packets"]
