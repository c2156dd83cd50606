import pytest
from PIL import Image

import dstr
from dstr_tools.demo import __main__ as demo
from dstr_tools.files.samples import photographs


def test_the_demo_proves_both_sides_equal_and_draws_four_panels(tmp_path, capsys):
    demo.demo(photographs()[0], 0.3, tmp_path / "demo.png")
    assert "identical packets" in capsys.readouterr().out
    assert Image.open(tmp_path / "demo.png").width == 4 * 320


def test_the_demo_fails_when_the_host_gives_other_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(dstr, "encode_packets", lambda *_, **__: [b"other"])
    with pytest.raises(ValueError, match="different packets"):
        demo.demo(photographs()[0], 0.3, tmp_path / "demo.png")
    assert not list(tmp_path.iterdir())
