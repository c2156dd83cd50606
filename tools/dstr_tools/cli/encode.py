"""`dstr encode`: pictures and raw dumps to files and packet logs."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

import dstr
from dstr.api.files import EncodeOptions
from dstr.core.header import MODES, SAMPLINGS
from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools.cli import arguments
from dstr_tools.cli.arguments import PACKETS, RATE, flag, number, one_of
from dstr_tools.files.batch import Job
from dstr_tools.files.output import read_whole, write_whole
from dstr_tools.files.packet_logs import SUFFIXES, format_log
from dstr_tools.files.picture_files import is_picture, parse_picture
from dstr_tools.files.raw_dumps import DUMP_NAMES, codec_format, parse_dump

FIXED, SUBBAND, RAW = "Fixed mode", "Subband mode", "Raw dumps"
PACKET_OPTIONS = "packet_size", "parity", "max_packets"


def command(
    context: typer.Context,
    inputs: arguments.Inputs,
    output: arguments.Output,
    quality: arguments.Quality = None,
    bpp: arguments.Bpp = None,
    max_bytes: arguments.MaxBytes = None,
    lossless: Annotated[bool, flag("--lossless", "Exact; implies subband mode.", RATE)] = False,
    mode: Annotated[str | None, one_of(MODES, "The coder")] = None,
    transform: arguments.Transform = None,
    chroma: arguments.Chroma = None,
    sampling: Annotated[str | None, one_of(SAMPLINGS, "The pixels that are coded")] = None,
    block: Annotated[int | None, one_of((8, 16), "The side of a tile")] = None,
    tables: arguments.Tables = None,
    quantizer: Annotated[
        str | None, one_of(("laplace", "gauss", "uniform"), "The levels", FIXED)
    ] = None,
    classes: Annotated[int | None, one_of((4, 1), "Classes of tiles", FIXED)] = None,
    classifier: Annotated[
        str | None, one_of(("energy", "segmentation"), "What sorts the tiles", FIXED)
    ] = None,
    allocation: Annotated[
        str | None, one_of(("mse", "log-variance", "zonal-1", "zonal-2"), "Of bits", FIXED)
    ] = None,
    progressive: Annotated[bool, flag("--progressive", "Any prefix decodes.", FIXED)] = False,
    levels: Annotated[int | None, number(1, None, "How often to split.", SUBBAND)] = None,
    perceptual: Annotated[bool, flag("--perceptual", "Weigh bands for the eye.", SUBBAND)] = False,
    packet_size: arguments.PacketSize = None,
    parity: arguments.Parity = None,
    max_packets: arguments.MaxPackets = None,
    base64: Annotated[bool, flag("--base64", "Write the log in base64, not hex.", PACKETS)] = False,
    raw: Annotated[
        str | None, typer.Option(metavar="WxH", help="The dump's size.", rich_help_panel=RAW)
    ] = None,
    format: Annotated[str | None, one_of(DUMP_NAMES, "Its pixels", RAW)] = None,
    stride: Annotated[int | None, number(1, None, "Bytes from row to row.", RAW)] = None,
    max_pixels: arguments.MaxPixels = None,
    jobs: arguments.Jobs = None,
) -> None:
    """Encode pictures, as a viewer shows them; with --packet-size, as packet logs.

    In a list of choices, the first is the default.
    """
    arguments.require(context, "raw", "format", "stride")
    arguments.require(context, "packet_size", "parity", "max_packets", "base64")
    options = arguments.codec_options(context, [*EncodeOptions.__annotations__, *PACKET_OPTIONS])
    size = _parse_size(raw) if raw is not None else None
    layout = DUMP_NAMES.index(format or "gray")
    encoding = "base64" if base64 or output.lower().endswith(SUFFIXES["base64"]) else "hex"
    suffix = SUFFIXES[encoding] if packet_size else ".dstr"
    measured = _measured_depths(options)

    def convert(job: Job) -> str:
        if job.target.suffix != suffix and is_picture(job.target):
            raise ValueError(f"{job.target} is a picture's name; end the output in {suffix}")
        data = read_whole(job.source)
        if size:
            pixels = parse_dump(data, *size, layout, stride)
        else:
            pixels = parse_picture(data, max_pixels, measured)
        if 16 not in measured:
            pixels = scaled_to_eight_bits(pixels, "only a file in subband mode holds more")
        camera = codec_format(layout) if size and pixels.ndim == 3 else None
        if packet_size:
            packets = dstr.encode_packets(pixels, format=camera, **options)
            write_whole(job.target, format_log(packets, encoding))
            total, form = sum(map(len, packets)), f" in {len(packets)} packets"
        else:
            coded = dstr.encode(pixels, format=camera, **options)
            write_whole(job.target, coded)
            total, form = len(coded), ""
        height, width = pixels.shape[:2]
        rate = 8 * total / (width * height)
        return f"{job.target}: {width}x{height}, {total} bytes{form}, {rate:.3f} bpp"

    def wanted(path: Path) -> bool:
        return not (is_picture(path) or arguments.is_coded(path)) if size else is_picture(path)

    arguments.convert_all(context, convert, wanted, suffix)


def _parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+) *[xX×] *(\d+)", text.strip())
    if not match:
        raise typer.BadParameter(f"--raw takes a size such as 320x240, not {text!r}")
    return int(match[1]), int(match[2])


def _measured_depths(options: dict[str, Any]) -> tuple[int, ...]:
    """The depths at which samples count as numbers to keep, and not as a picture's shades."""
    if "lossless" in options or "max_error" in options:
        return 8, 16
    default = "compact" if "packet_size" in options else "subband"
    mode = options.get("mode") or getattr(options.get("tables"), "MODE", default)
    return (16,) if mode == "subband" else ()
