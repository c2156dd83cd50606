"""Output is whole or absent, and never replaces the input."""

import errno
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from dstr.images.viewing import Notice
from dstr_tools.files.output import refuse_overwriting, write_whole
from dstr_tools.files.picture_files import read_picture, write_picture
from pictures import noise


def test_a_full_disk_leaves_the_earlier_file_and_nothing_else(tmp_path, monkeypatch):
    def write_half(path, data):
        path.write_text("ne")
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "out"
    target.write_bytes(b"old")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(OSError, match="No space") as raised:
        write_whole(target, b"new")
    assert raised.value.filename == str(target)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_whole(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_whole(pipe, b"data")
    assert os.read(reader, 9) == b"data"
    os.close(reader)


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_the_input_is_known_under_another_name(tmp_path, link):
    source, other = tmp_path / "source", tmp_path / "other"
    source.touch()
    refuse_overwriting([source], [other])
    link(other, source)
    with pytest.raises(ValueError, match="also an input"):
        refuse_overwriting([source], [other])


@pytest.mark.parametrize("suffix", [".png", ".TIF", ".pgm", ".jp2"])
def test_16_bits_are_written_as_such(tmp_path, suffix):
    pixels = noise(5, 7, dtype=np.uint16)
    write_picture(tmp_path / f"a{suffix}", pixels)
    assert np.array_equal(read_picture(tmp_path / f"a{suffix}"), pixels)


@pytest.mark.parametrize("suffix", [".bmp", ".jpg", ".gif", ".webp", ".qoi"])
def test_an_8_bit_format_gets_16_bits_scaled_with_a_notice(tmp_path, suffix):
    with pytest.warns(Notice, match="scaled down"):
        write_picture(tmp_path / f"a{suffix}", np.full((8, 8), 100 * 257, np.uint16))
    assert np.allclose(Image.open(tmp_path / f"a{suffix}").convert("L"), 100, atol=1)


@pytest.mark.parametrize("name", ["a", "a.doc", "a.psd", "a.dstr", "a.xbm", "a.ico"])
def test_a_format_that_cannot_be_written_leaves_no_file(tmp_path, name):
    with pytest.raises(ValueError, match=r"png|PNG"):
        write_picture(tmp_path / name, noise(4, 4))
    assert not list(tmp_path.iterdir())
