"""`dstr encode`: pictures and raw dumps to files, and to logs of packets or fragments."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import dstr
from dstr.api.files import EncodeOptions
from dstr.core.header import MODES, SAMPLINGS
from dstr.core.reading import read_header
from dstr.images.viewing import scaled_to_eight_bits
from dstr.packets.reading import read_packet
from dstr_tools.cli import arguments
from dstr_tools.cli.arguments import PACKETS, RATE, flag, number, one_of
from dstr_tools.files.batch import Job
from dstr_tools.files.output import read_whole, write_whole
from dstr_tools.files.packet_logs import SUFFIXES, format_log
from dstr_tools.files.picture_files import is_picture, parse_picture, picture_format
from dstr_tools.files.raw_dumps import DUMP_NAMES, codec_format, parse_dump

FIXED, SUBBAND, RAW = "Fixed mode", "Subband mode", "Raw dumps and cameras' JPEG files"
PACKET_OPTIONS = "packet_size", "parity", "max_packets"
Input = tuple[object, dict[str, Any]]  # what `dstr.encode` takes, and the options that describe it


def command(
    context: typer.Context,
    inputs: arguments.Inputs,
    output: arguments.Output,
    quality: arguments.Quality = None,
    bpp: arguments.Bpp = None,
    max_bytes: arguments.MaxBytes = None,
    lossless: Annotated[bool, flag("--lossless", "Exact; implies subband mode.", RATE)] = False,
    max_error: Annotated[
        int | None, number(0, 65535, "No grey sample off by more; implies subband mode.", RATE)
    ] = None,
    key: Annotated[
        Path | None, typer.Option(help="Code only what differs from this dstr file's picture.")
    ] = None,
    crop: Annotated[str | None, typer.Option(metavar="X,Y,W,H", help="Code this part.")] = None,
    mode: Annotated[str | None, one_of(MODES, "The coder")] = None,
    transform: arguments.Transform = None,
    chroma: arguments.Chroma = None,
    sampling: Annotated[str | None, one_of(SAMPLINGS, "The pixels that are coded")] = None,
    block: Annotated[int | None, one_of((8, 16), "The side of a tile")] = None,
    perceptual: Annotated[
        bool, flag("--perceptual", "Spend bytes where the eye looks; compact mode then takes DCT.")
    ] = False,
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
    packet_size: arguments.PacketSize = None,
    fragments: Annotated[
        int | None, number(11, 65535, "Cut the file into pieces of this size.", PACKETS)
    ] = None,
    parity: arguments.Parity = None,
    max_packets: arguments.MaxPackets = None,
    base64: Annotated[bool, flag("--base64", "Write the log in base64, not hex.", PACKETS)] = False,
    raw: Annotated[
        str | None, typer.Option(metavar="WxH", help="The dump's size.", rich_help_panel=RAW)
    ] = None,
    format: Annotated[str | None, one_of((*DUMP_NAMES, "jpeg"), "Its pixels", RAW)] = None,
    stride: Annotated[int | None, number(1, None, "Bytes from row to row.", RAW)] = None,
    signed: Annotated[bool, flag("--signed", "Its 16-bit grey has signs.", RAW)] = False,
    size: Annotated[
        str | None,
        typer.Option(
            metavar="WxH",
            help="With --format jpeg, which reads as a board does: its size over 1, 2, 4 or 8.",
            rich_help_panel=RAW,
        ),
    ] = None,
    max_pixels: arguments.MaxPixels = None,
    jobs: arguments.Jobs = None,
) -> None:
    """Encode pictures, as a viewer shows them; with --packet-size or --fragments, as logs.

    In a list of choices, the first is the default.
    """
    _refuse_clashes(context)
    options = arguments.codec_options(context, [*EncodeOptions.__annotations__, *PACKET_OPTIONS])
    if crop is not None:
        options["crop"] = _numbers(crop, ",", "--crop", "X,Y,W,H such as 80,60,160,120")
    if key is not None:
        options["key"] = read_whole(key)
    spare = options.pop("parity", 0) if fragments else 0
    read, wanted = _reader(context.params, _measured_depths(options))
    encoding = "base64" if base64 or output.lower().endswith(SUFFIXES["base64"]) else "hex"
    suffix = SUFFIXES[encoding] if packet_size or fragments else ".dstr"

    def convert(job: Job) -> str:
        if job.target.suffix != suffix and is_picture(job.target):
            raise ValueError(f"{job.target} is a picture's name; end the output in {suffix}")
        picture, layout = read(read_whole(job.source))
        if packet_size:
            parts = dstr.encode_packets(picture, **layout, **options)
            about, form = read_packet(parts[0]).label.header, f" in {len(parts)} packets"
        else:
            parts = [dstr.encode(picture, **layout, **options)]
            about, form = read_header(parts[0]), ""
        if fragments:
            parts = dstr.fragments(parts[0], fragments, spare)
            form = f" in {len(parts)} fragments"
        write_whole(job.target, format_log(parts, encoding) if form else parts[0])
        total = sum(map(len, parts))
        rate = 8 * total / (about.width * about.height)
        return f"{job.target}: {about.width}x{about.height}, {total} bytes{form}, {rate:.3f} bpp"

    arguments.convert_all(context, convert, wanted, suffix)


def _refuse_clashes(context: typer.Context) -> None:
    given = context.params
    if given["format"] == "jpeg":
        if given["raw"] is not None or given["stride"]:
            raise typer.BadParameter("--format jpeg takes --size, and neither --raw nor --stride")
    elif given["size"] is not None:
        raise typer.BadParameter("--size needs --format jpeg; a dump's size is --raw")
    else:
        arguments.require(context, "raw", "format", "stride")
    if given["fragments"]:
        if given["packet_size"] or given["max_packets"]:
            raise typer.BadParameter(
                "--fragments goes with neither --packet-size nor --max-packets"
            )
    elif not given["packet_size"] and (given["parity"] is not None or given["base64"]):
        name = "--base64" if given["base64"] else "--parity"
        raise typer.BadParameter(f"{name} needs --packet-size or --fragments")
    arguments.require(context, "packet_size", "max_packets")


def _reader(
    given: dict[str, Any], measured: tuple[int, ...]
) -> tuple[Callable[[bytes], Input], Callable[[Path], bool]]:
    """How to read an input, and which of a folder's files are inputs."""
    if given["format"] == "jpeg":
        layout = {"format": dstr.JPEG, "size": _size(given["size"], "--size")}
        return lambda data: (data, layout), lambda path: picture_format(path) == "JPEG"
    size, format = _size(given["raw"], "--raw"), DUMP_NAMES.index(given["format"] or "gray")
    too_deep = "only subband mode holds more"
    if given["packet_size"]:
        too_deep = "packets hold no more; --fragments keeps all 16"

    def read(data: bytes) -> Input:
        if size:
            pixels = parse_dump(data, size[0], size[1], format, given["stride"])
        else:
            pixels = parse_picture(data, given["max_pixels"], measured)
        if 16 not in measured and not given["signed"]:
            pixels = scaled_to_eight_bits(pixels, too_deep)
        return pixels, {"format": codec_format(format)} if size and pixels.ndim == 3 else {}

    if size:
        return read, lambda path: not (is_picture(path) or arguments.is_coded(path))
    return read, is_picture


def _size(text: str | None, name: str) -> tuple[int, ...] | None:
    return None if text is None else _numbers(text, "[xX×]", name, "a size such as 320x240")


def _numbers(text: str, separator: str, name: str, example: str) -> tuple[int, ...]:
    """As many whole numbers as the example's last word has."""
    words = [word.strip() for word in re.split(separator, text)]
    count = len(re.split(separator, example.split()[-1]))
    if len(words) != count or not all(re.fullmatch(r"\d{1,9}", word) for word in words):
        raise typer.BadParameter(f"{name} takes {example}, not {text!r}")
    return tuple(map(int, words))


def _measured_depths(options: dict[str, Any]) -> tuple[int, ...]:
    """The depths at which samples count as numbers to keep, and not as a picture's shades."""
    if "lossless" in options or "max_error" in options:
        return 8, 16
    default = "compact" if "packet_size" in options else "subband"
    mode = options.get("mode") or getattr(options.get("tables"), "MODE", default)
    return (16,) if mode == "subband" else ()
