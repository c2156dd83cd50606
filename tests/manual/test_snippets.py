"""Run every snippet of the manual, page by page, as a reader would."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from command_line import run
from dstr_tools.firmware.micropython import run_script
from pictures import photograph

CHECKOUT = Path(__file__).resolve().parents[2]
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]
SNIPPET = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)

BOARD = """
import sys
sys.path.append(".")
frame, grey = bytearray(open("frame", "rb").read()), open("grey", "rb").read()

class radio:
    def send(packet):
        assert len(packet)
"""


def each_of(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.stem)


@each_of([page for page in PAGES if SNIPPET.search(page.read_text("utf-8"))])
def test_every_snippet_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    colour, grey = photograph(320, 240, colour=True), photograph(320, 240)
    Image.fromarray(colour).save("photo.png")
    Path("camera").mkdir()
    for n in range(3):
        Image.fromarray(grey[40 * n :][:64, :96]).save(f"camera/{n}.png")
    red, green, blue = np.moveaxis(colour.astype(np.uint16), -1, 0)
    Path("frame").write_bytes(
        (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).astype(">u2").tobytes()
    )
    Path("grey").write_bytes(grey.tobytes())

    names, on_board = {"pixels": grey}, []
    for language, code in SNIPPET.findall(page.read_text("utf-8")):
        if language == "console":
            for line in re.findall(r"^\$ (.*)", code, re.MULTILINE):
                program, *arguments = shlex.split(line, comments=True)
                assert program == "dstr"
                run(*arguments)
        elif code.startswith("# MicroPython"):
            on_board.append(code)
        else:
            exec(code, names)
    if on_board:
        assert run_script(BOARD + "".join(on_board) + "print('end')", tmp_path).endswith("end\n")


@each_of(PAGES)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
