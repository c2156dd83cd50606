"""Three cameras on MicroPython send pictures over a lossy link to a gateway and its page.

Run it as `python -m dstr_tools.gateway.demo`. All traffic stays on this machine.
"""

import os
import subprocess
import sys
import webbrowser
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import numpy as np
import typer
from PIL import Image, ImageOps

from dstr.images.viewing import scaled_to_eight_bits
from dstr_tools.files.messages import EXPECTED_ERRORS, explain, plain_notices, say
from dstr_tools.files.picture_files import read_picture
from dstr_tools.files.samples import photographs
from dstr_tools.firmware.micropython import environment, interpreter
from dstr_tools.gateway.links.addresses import LOOPBACK, read_host_and_port
from dstr_tools.gateway.links.udp import UdpLink
from dstr_tools.gateway.service import Gateway
from dstr_tools.gateway.settings import Settings

CAMERA = Path(__file__).with_name("board") / "camera.py"
CAMERAS = {
    "packets, resent on request": "packets",
    "fragments of 51 bytes": "fragments",
    "packets, with no way back": "deaf",
}
SIZE = 320, 240


def demo(
    pictures: Annotated[
        list[Path] | None, typer.Argument(help="What the cameras see; by default, samples.")
    ] = None,
    web: Annotated[str, typer.Option(metavar="HOST:PORT", help="The page.")] = "8080",
    loss: Annotated[float, typer.Option(min=0, max=1, help="The share that is lost.")] = 0.12,
    out: Annotated[Path | None, typer.Option(help="Keep the pictures in this folder.")] = None,
) -> None:
    """Watch pictures arrive from simulated cameras, until Ctrl-C."""
    from dstr_tools.gateway.web import WebPage

    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory(prefix="dstr-demo-")))
        frames = list(_write_frames(pictures or photographs(), scratch))
        link, page = UdpLink(LOOPBACK, 0), WebPage(*read_host_and_port(web, "HOST:PORT"))
        gateway = Gateway(Settings(out or scratch, quiet=1, ask=True), [link], page=page)
        for n, (name, kind) in enumerate(CAMERAS.items()):
            first = n * len(frames) // len(CAMERAS)
            seen = frames[first:] + frames[:first]
            arguments = map(str, (CAMERA, link.address[1], name, kind, loss, *seen))
            command = [*interpreter(), "-X", "heapsize=2M", *arguments]
            camera = subprocess.Popen(command, env=environment(), start_new_session=True)
            stack.enter_context(camera)
            stack.callback(camera.kill)
        if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
            webbrowser.open(page.url)
        print("Ctrl-C ends the demo.")
        gateway.run_until_signalled()


def _write_frames(pictures: Sequence[Path], folder: Path) -> Iterator[Path]:
    """As RGB565, high byte first."""
    for n, picture in enumerate(pictures):
        pixels = scaled_to_eight_bits(read_picture(picture), "the cameras have no more")
        image = ImageOps.fit(Image.fromarray(pixels).convert("RGB"), SIZE, centering=(0.5, 0.2))
        red, green, blue = np.moveaxis(np.asarray(image, np.uint16), -1, 0)
        path = folder / f"frame-{n}.raw"
        path.write_bytes((red >> 3 << 11 | green >> 2 << 5 | blue >> 3).astype(">u2").tobytes())
        yield path


if __name__ == "__main__":
    try:
        with plain_notices():
            typer.run(demo)
    except EXPECTED_ERRORS as error:
        say("error", explain(error))
        sys.exit(1)
