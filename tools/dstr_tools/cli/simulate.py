"""`dstr simulate`: what a gateway would show after a link that loses packets."""

from pathlib import Path
from typing import Annotated

import typer

import dstr
from dstr.api.files import EncodeOptions
from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools.cli import arguments
from dstr_tools.cli.arguments import number
from dstr_tools.cli.encode import PACKET_OPTIONS
from dstr_tools.files.output import refuse_overwriting
from dstr_tools.files.picture_files import read_picture, write_picture
from dstr_tools.measures.loss import lose
from dstr_tools.measures.metrics import psnr

LINK = "The link"


def command(
    context: typer.Context,
    source: Annotated[Path, typer.Argument(metavar="IN", help="The picture to send.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="The picture that arrives.")],
    loss: Annotated[float, number(0, 1, "The share of packets that is lost.", LINK)] = 0.1,
    burst: Annotated[float, number(1, None, "The mean length of a run of losses.", LINK)] = 1,
    seed: Annotated[int, number(0, None, "Another seed loses other packets.", LINK)] = 0,
    packet_size: arguments.PacketSize = 222,
    parity: arguments.Parity = None,
    max_packets: arguments.MaxPackets = None,
    quality: arguments.Quality = None,
    bpp: arguments.Bpp = None,
    max_bytes: arguments.MaxBytes = None,
    transform: arguments.Transform = None,
    chroma: arguments.Chroma = None,
    tables: arguments.Tables = None,
    max_pixels: arguments.MaxPixels = None,
) -> None:
    """Show a picture after random or bursty loss of its packets."""
    refuse_overwriting(filter(None, [source, tables]), [target])
    options = arguments.codec_options(context, [*EncodeOptions.__annotations__, *PACKET_OPTIONS])
    pixels = scaled_to_eight_bits(read_picture(source, max_pixels), "packets hold no more")
    sent = dstr.encode_packets(pixels, **options)
    arrived = lose(sent, loss, burst, seed)
    if not arrived:
        raise ValueError(f"all {len(sent)} packets were lost; lower --loss, or try another --seed")
    whole, damaged = (
        dstr.decode_packets(packets, tables=options.get("tables"), max_pixels=max_pixels)
        for packets in (sent, arrived)
    )
    write_picture(target, damaged)
    arguments.report(
        target,
        f"sent {len(sent)} packets, {sum(map(len, sent))} bytes; lost {len(sent) - len(arrived)}\n"
        f"PSNR {psnr(pixels, damaged):.2f} dB, against {psnr(pixels, whole):.2f} dB with no loss",
    )
