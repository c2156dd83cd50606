"""`dstr train`, and the shipped inference against PyTorch's."""

import io
from importlib.resources import files

import numpy as np
import pytest
from PIL import Image

import dstr
from command_line import run
from dstr.core.reading import read_header
from dstr.restore.evidence import gather
from dstr.restore.network import Network, shipped
from pictures import photograph


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    Image.fromarray(photograph(200, 180, colour=True)).save(tmp_path / "in" / "colour.png")
    Image.fromarray(photograph(160, 160)).save(tmp_path / "in" / "grey.png")
    return tmp_path / "in"


def evidence(colour=True, **options):
    data = dstr.encode(photograph(96, 64, colour), quality=20, **options)
    lost = np.zeros((8, 12), bool)
    lost[3, 2:9] = True
    return gather(dstr.decode(data), read_header(data), lost)


@pytest.mark.system
@pytest.mark.parametrize(
    "options", [{}, {"colour": False, "transform": "dct"}, {"chroma": "4:4:4", "perceptual": True}]
)
def test_numpy_computes_what_pytorch_does_with_the_shipped_weights(options):
    import torch

    from dstr_tools.training.restoring.model import Model

    model = Model()
    with np.load(io.BytesIO(files("dstr.restore").joinpath("weights.npz").read_bytes())) as arrays:
        model.load_state_dict({name: torch.tensor(arrays[name]) for name in arrays})
    shown = evidence(**options)
    planes, spectra = (torch.tensor(part).permute(2, 0, 1)[None] for part in shown[:2])
    theirs = model(planes, spectra, torch.tensor(shown.traits)[None])[0].permute(1, 2, 0)
    expected = theirs.detach().numpy() * shown.scales
    assert expected.std() > 0.5
    assert np.abs(shipped().corrections(shown) - expected).max() < 0.01


@pytest.mark.system
def test_training_writes_weights_that_run_and_goes_on_from_its_checkpoint(folder, tmp_path):
    out, answers = tmp_path / "weights.npz", []
    for steps in 2, 4, 4:
        outcome = run("train", folder, "--out", out, "--steps", steps)
        assert f"after {steps} steps on 2 photographs" in outcome.text
        assert f"{steps}/{steps}" in outcome.errors
        answers.append(Network(io.BytesIO(out.read_bytes())).corrections(evidence()))
    assert "loss" not in outcome.errors  # the last run had nothing left to do
    assert 0 < np.abs(answers[1] - answers[0]).max() < 10
    assert np.array_equal(answers[2], answers[1])


@pytest.mark.system
def test_steps_on_one_batch_lower_its_loss(monkeypatch):
    from dstr_tools.training.restoring.run import Run

    training = Run([Image.fromarray(photograph(200, 180, colour=True))], 40)
    batch = training.examples.batch()
    monkeypatch.setattr(training.examples, "batch", lambda: batch)
    losses = [training.step() for _ in range(20)]
    assert losses[-1] < losses[0] - 0.005


@pytest.mark.system
def test_bad_input_is_named_and_nothing_is_overwritten(folder, tmp_path):
    out, checkpoint = tmp_path / "weights.npz", tmp_path / "weights.npz.checkpoint"
    assert "is no folder" in run("train", tmp_path / "none", "--out", out, expect=1).errors
    assert "also an input" in run("train", folder, "--out", folder / "grey.png", expect=1).errors
    checkpoint.write_text("notes")
    assert "no checkpoint" in run("train", folder, "--out", out, expect=1).errors
    Image.fromarray(photograph()).save(folder / "small.png")
    assert "small.png is 96x64" in run("train", folder, "--out", out, expect=1).errors
    assert checkpoint.read_text() == "notes" and not out.exists()


def test_without_pytorch_the_error_names_the_extra(folder, monkeypatch):
    monkeypatch.setattr("dstr_tools.cli.train.find_spec", lambda name: None)
    assert "[train]" in run("train", folder, expect=1).errors
