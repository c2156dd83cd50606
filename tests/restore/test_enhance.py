"""The learned filter, as `enhance=True` applies it."""

import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import dstr
from dstr.packets import concealment
from dstr.restore import enhance, network
from dstr.restore.threads import blas, one_blas_thread
from dstr_tools.bench.unusual import unusual_pictures
from dstr_tools.measures.metrics import psnr
from pictures import photograph

TRANSFORMS = pytest.mark.parametrize("transform", ["dstr", "dct"])


def gain(pixels, **options):
    data = dstr.encode(pixels, **options)
    return psnr(pixels, dstr.decode(data, enhance=True)) - psnr(pixels, dstr.decode(data))


def blas_threads():
    return {each["num_threads"] for each in blas().info()}


@TRANSFORMS
@pytest.mark.parametrize(
    "options", [{}, {"chroma": "4:4:4", "perceptual": True}, {"sampling": "half"}]
)
def test_a_photograph_comes_nearer_to_its_source(transform, options):
    least = 0.05 if "sampling" in options else 0.3  # most of its error is from halving
    for colour in False, True:
        pixels = photograph(117, 91, colour)
        assert gain(pixels, transform=transform, quality=20, **options) > least


@TRANSFORMS
def test_a_picture_with_holes_gains_too_and_the_filter_is_told_where_they_are(
    transform, monkeypatch
):
    pixels = photograph(128, 96)
    packets = dstr.encode_packets(pixels, 100, transform=transform, quality=20)
    arrived = packets[:3] + packets[4:]
    plain = dstr.decode_packets(arrived)
    assert psnr(pixels, dstr.decode_packets(arrived, enhance=True)) > psnr(pixels, plain) + 0.1

    masks, gather = [], enhance.gather
    monkeypatch.setattr(enhance, "gather", lambda *given: masks.append(given[2]) or gather(*given))
    dstr.decode_packets(arrived, enhance=True)
    changed = (plain != dstr.decode_packets(packets)).reshape(12, 8, 16, 8).any(axis=(1, 3))
    assert changed[masks[0]].all() and masks[0].sum() > changed.sum() / 3


@pytest.mark.parametrize("quality", [5, 50, 90])
def test_a_drawing_in_step_with_the_tiles_is_left_alone(quality):
    down, across = np.mgrid[:48, :64] // 8
    for levels in 60 + 8 * across, 110 + 30 * ((down + across) % 2), 0 * down + 77:
        data = dstr.encode(levels.astype(np.uint8), transform="dct", quality=quality)
        assert np.array_equal(dstr.decode(data, enhance=True), dstr.decode(data))


@TRANSFORMS
@pytest.mark.parametrize("name", ["white noise", "coloured blotches", "dither", "rings"])
def test_what_looks_like_coding_noise_is_not_taken_for_it(transform, name):
    pixels = unusual_pictures(photograph(320, 240, colour=True))[name]
    for quality in 5, 90:
        assert gain(pixels, transform=transform, chroma="4:4:4", quality=quality) > -0.1


@TRANSFORMS
def test_a_pattern_that_only_repeats_is_left_alone(transform):
    stripes = np.tile(np.array([[0], [255]], np.uint8), (32, 64))
    data = dstr.encode(stripes, transform=transform, quality=20)
    assert np.array_equal(dstr.decode(data, enhance=True), dstr.decode(data))


@pytest.mark.parametrize("size", [(1, 1), (5, 3), (200, 2), (19, 17)])
@pytest.mark.parametrize("sampling", ["full", "half"])
def test_a_tiny_picture_is_left_alone(size, sampling):
    data = dstr.encode(photograph(*size, colour=True), quality=20, sampling=sampling)
    assert np.array_equal(dstr.decode(data, enhance=True), dstr.decode(data))


def test_a_grey_scene_in_a_colour_stream_stays_grey():
    enhanced = dstr.decode(dstr.encode(np.dstack(3 * [photograph()]), quality=10), enhance=True)
    assert not np.ptp(enhanced, axis=2).any()


def test_windows_leave_no_seams(monkeypatch):
    data = dstr.encode(photograph(203, 150), quality=20)
    whole = dstr.decode(data, enhance=True)
    monkeypatch.setattr(enhance, "WINDOW", 80)
    assert np.abs(dstr.decode(data, enhance=True).astype(int) - whole).max() <= 1


def test_the_working_memory_does_not_grow_with_the_picture(monkeypatch):
    def peak(repeats):
        data = dstr.encode(np.tile(photograph(64, 64), (repeats, 1)))
        tracemalloc.start()
        try:
            dstr.decode(data, enhance=True)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr(enhance, "WINDOW", 64)
    gain(photograph())  # loads the weights
    assert peak(7) < 1.1 * peak(3)


def test_the_weights_are_small_and_a_pickle_in_their_place_is_refused(tmp_path):
    assert len(files("dstr.restore").joinpath("weights.npz").read_bytes()) <= 1_500_000
    np.savez(tmp_path / "weights.npz", stem=np.array([print]))
    with (tmp_path / "weights.npz").open("rb") as file, pytest.raises(ValueError, match="pickle"):
        network.Network(file)


def test_holes_and_the_filter_use_one_blas_thread_and_give_the_others_back(monkeypatch):
    seen = {}

    def watch(module, name):
        real = getattr(module, name)

        def watched(*given):
            if name not in seen:
                seen[name] = blas_threads()
            return real(*given)

        monkeypatch.setattr(module, name, watched)

    watch(concealment, "_solve")
    watch(network, "_convolve")
    with threadpool_limits(2, "blas"):
        dstr.decode_packets(dstr.encode_packets(photograph(), 100)[1:], enhance=True)
        assert blas_threads() == {2}
    assert seen == {"_solve": {1}, "_convolve": {1}}


def test_callers_in_many_threads_all_have_the_limit_and_leave_none_behind():
    def caller(milliseconds):
        with one_blas_thread():
            time.sleep(milliseconds / 1000)
            return blas_threads()

    def in_threads(work, cases):
        with ThreadPoolExecutor(len(cases)) as pool:
            return list(pool.map(work, cases))

    # A thread that sets a limit may own it for as long as it lives.
    [two] = in_threads(lambda count: blas().limit(limits=count), [2])
    try:
        assert in_threads(caller, [5, 10, 15]) == 3 * [{1}]
        assert blas_threads() == {2}
    finally:
        in_threads(lambda limit: limit.restore_original_limits(), [two])
