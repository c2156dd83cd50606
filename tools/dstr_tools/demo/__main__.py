"""`make demo`: encode a photograph on MicroPython, decode it on the host, and compare."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from PIL import Image, ImageDraw, ImageOps

import dstr
from dstr.images.pixels import Pixels
from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools.bench.codecs import JPEG, seconds, setting_near
from dstr_tools.bench.on_micropython import cost, results
from dstr_tools.files.messages import EXPECTED_ERRORS, explain, plain_notices, say
from dstr_tools.files.output import refuse_overwriting
from dstr_tools.files.picture_files import read_picture, write_picture
from dstr_tools.files.samples import photographs
from dstr_tools.measures.metrics import psnr

SIZE = 320, 240
CAPTION_ROWS = 22


def demo(picture: Path, bpp: float, out: Path) -> None:
    refuse_overwriting([picture], [out])
    image = Image.fromarray(scaled_to_eight_bits(read_picture(picture), "the demo shows no more"))
    pixels = np.asarray(ImageOps.fit(image, SIZE, Image.Resampling.LANCZOS, centering=(0.5, 0.1)))
    budget = int(bpp * SIZE[0] * SIZE[1] / 8)
    print(f"{picture.name} as a 320x240 frame of {pixels.size} bytes; the budget is {budget}.")
    print("Encoding with viper on MicroPython. The first run also compiles the host's kernels.\n")
    print(f"{'':14}{'bytes':>6}{'PSNR':>10}{'viper encode':>14}{'heap':>9}{'Numba decode':>14}")

    jpeg = JPEG.encode(pixels, setting_near(budget, partial(JPEG.encode, pixels)))
    panels = {"source": pixels}
    _add(panels, "JPEG", jpeg, JPEG.pixels(jpeg, pixels), "")
    for mode in "compact", "fixed":
        options: dict[str, Any] = {"mode": mode, "max_bytes": budget}
        data, frame = results(pixels, **options)
        decoded = dstr.decode(data)
        if data != dstr.encode(pixels, **options) or frame != decoded.tobytes():
            raise ValueError(f"MicroPython and Numba differ in {mode} mode; run `dstr verify`")
        device, host = cost("encode", pixels, **options), seconds(partial(dstr.decode, data))
        costs = (
            f"{1000 * device.seconds:11.1f} ms{device.heap / 1024:6.1f} KB{1000 * host:11.1f} ms"
        )
        _add(panels, f"dstr {mode}", data, decoded, costs)

    out.parent.mkdir(parents=True, exist_ok=True)
    write_picture(out, _side_by_side(panels))
    print(f"\nMicroPython and Numba gave identical bytes and identical pixels. See {out}.")


def _add(panels: dict[str, Pixels], name: str, data: bytes, decoded: Pixels, costs: str) -> None:
    quality = psnr(panels["source"], decoded)
    print(f"{name:14}{len(data):6}{quality:7.2f} dB{costs}")
    panels[f"{name}: {len(data)} bytes, {quality:.1f} dB"] = decoded


def _side_by_side(panels: dict[str, Pixels]) -> Pixels:
    sheet = Image.new("RGB", (len(panels) * SIZE[0], SIZE[1] + CAPTION_ROWS), "white")
    for n, (caption, pixels) in enumerate(panels.items()):
        sheet.paste(Image.fromarray(pixels), (n * SIZE[0], CAPTION_ROWS))
        ImageDraw.Draw(sheet).text((n * SIZE[0] + 4, 2), caption, "black", font_size=15)
    return np.asarray(sheet)


def main(
    picture: Annotated[Path | None, typer.Argument()] = None,
    bpp: float = 0.3,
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
