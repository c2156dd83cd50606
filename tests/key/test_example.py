"""examples/still_sender.py, in a new interpreter for each picture, as after deep sleep."""

import subprocess
from pathlib import Path

import dstr
from dstr_tools.firmware.micropython import environment, interpreter
from dstr_tools.measures.metrics import psnr
from dstr_tools.verify.cases.pictures import in_format
from pictures import photograph

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "still_sender.py"


def test_the_sender_keeps_its_key_stays_silent_and_takes_a_new_one(tmp_path):
    def wake(pixels):
        (tmp_path / "frame").write_bytes(in_format(pixels, dstr.RGB565_BE).tobytes())
        command = [*interpreter(), EXAMPLE, "frame"]
        log = subprocess.check_output(command, cwd=tmp_path, env=environment(), text=True)
        return [bytes.fromhex(line) for line in log.split()], (tmp_path / "key.dstr").read_bytes()

    scene = photograph(320, 240, colour=True)
    visited, other = scene.copy(), scene[::-1]
    visited[100:140, 50:80] = 20
    (first, key), (none, _), (change, kept), (anew, new_key) = map(
        wake, (scene, scene, visited, other)
    )
    assert not none and len(change) < len(first) / 4
    assert kept == key != new_key

    receiver = dstr.Receiver()
    for piece in change[1:] + first[5:] + anew:  # the key comes late, and some pieces never
        receiver.add(piece)
    for picture, pixels in zip(receiver.pictures, (visited, scene, other), strict=True):
        assert psnr(pixels, picture.pixels()) > 29
