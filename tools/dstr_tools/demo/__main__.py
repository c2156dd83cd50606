"""`make demo`: a camera's JPEG goes through MicroPython into packets, and the host shows them."""

import platform
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import numpy as np
import typer
from PIL import Image, ImageDraw, ImageOps

import dstr
from dstr.images.pixels import Pixels
from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools.bench.codecs import JPEG, save, setting_near
from dstr_tools.files.messages import EXPECTED_ERRORS, explain, plain_notices, say
from dstr_tools.files.output import refuse_overwriting
from dstr_tools.files.picture_files import read_picture, write_picture
from dstr_tools.files.samples import photographs
from dstr_tools.firmware import bundle
from dstr_tools.firmware.micropython import run_script
from dstr_tools.firmware.selection import DEFAULT_FEATURES, complete
from dstr_tools.measures.loss import lose
from dstr_tools.measures.metrics import psnr

CAMERA_SIZE, SIZE = (640, 480), (320, 240)
PICO_W_HEAP = 200_000
CAPTION_ROWS = 22

ON_BOARD = """
import udstr
with open("camera.jpg", "rb") as file:
    for packet in udstr.encode_packets(file, 320, 240, format=udstr.JPEG, **{}):
        print(packet.hex())
"""


def demo(picture: Path, bpp: float, out: Path) -> None:
    refuse_overwriting([picture], [out])
    image = Image.fromarray(scaled_to_eight_bits(read_picture(picture), "the demo shows no more"))
    image = ImageOps.fit(image, CAMERA_SIZE, Image.Resampling.LANCZOS, centering=(0.5, 0.1))
    camera = save(np.asarray(image), "JPEG", quality=90, subsampling="4:2:2")
    source = np.asarray(image.reduce(2))
    budget = int(bpp * SIZE[0] * SIZE[1] / 8)
    options: dict[str, Any] = {"packet_size": 222, "max_bytes": budget, "perceptual": True}
    print(f"{picture.name} as a camera's 640x480 JPEG of {len(camera)} bytes.")
    print(f"MicroPython makes it 320x240 in {budget} bytes, with a Pico W's heap of {PICO_W_HEAP}.")
    print("The first run also compiles the kernels.\n")

    packets = _on_micropython(camera, options)
    if packets != dstr.encode_packets(camera, format=dstr.JPEG, size=SIZE, **options):
        raise ValueError("MicroPython and Numba give different packets; run `dstr verify`")
    arrived = lose(packets, 1 / len(packets)) or packets
    jpeg = JPEG.encode(source, setting_near(budget, partial(JPEG.encode, source)))
    panels = {"source": source}
    for name, size, pixels in (
        ("JPEG", len(jpeg), JPEG.pixels(jpeg, source)),
        (f"dstr, {len(packets)} packets", sum(map(len, packets)), _shown(packets)),
        (f"{len(packets) - len(arrived)} of them lost", sum(map(len, arrived)), _shown(arrived)),
    ):
        print(f"{name:18}{size:6} bytes{psnr(source, pixels):7.2f} dB")
        panels[f"{name}: {size} bytes"] = pixels

    out.parent.mkdir(parents=True, exist_ok=True)
    write_picture(out, _side_by_side(panels))
    print(f"\nMicroPython and Numba gave identical packets. See {out}.")


def _on_micropython(camera: bytes, options: dict[str, Any]) -> list[bytes]:
    kernels, architecture = ("native", "x64") if platform.machine() == "x86_64" else ("plain", None)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files = bundle.build(complete(DEFAULT_FEATURES), [kernels], architecture, source=False)
        bundle.write(files, folder)
        (folder / "camera.jpg").write_bytes(camera)
        lines = run_script(ON_BOARD.format(options), folder, library=folder, heap=str(PICO_W_HEAP))
    return [bytes.fromhex(line) for line in lines.split()]


def _shown(packets: list[bytes]) -> Pixels:
    return dstr.decode_packets(packets, enhance=True)


def _side_by_side(panels: dict[str, Pixels]) -> Pixels:
    sheet = Image.new("RGB", (len(panels) * SIZE[0], SIZE[1] + CAPTION_ROWS), "white")
    for n, (caption, pixels) in enumerate(panels.items()):
        sheet.paste(Image.fromarray(pixels), (n * SIZE[0], CAPTION_ROWS))
        ImageDraw.Draw(sheet).text((n * SIZE[0] + 4, 2), caption, "black", font_size=15)
    return np.asarray(sheet)


def main(
    picture: Annotated[Path | None, typer.Argument()] = None,
    bpp: float = 0.4,
    out: Path = Path("build/demo.png"),
) -> None:
    try:
        with plain_notices():
            demo(picture or photographs()[0], bpp, out)
    except EXPECTED_ERRORS as error:
        say("error", explain(error))
        raise typer.Exit(1) from None


if __name__ == "__main__":
    typer.run(main)
