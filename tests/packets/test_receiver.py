"""A gateway's view: many pictures at once, in any order, for any time."""

import tracemalloc

import numpy as np
import pytest

import dstr
from pictures import noise, photograph


def pictures(count):
    """The packets of pictures that differ in nothing but their content."""
    return [dstr.encode_packets(noise(16, 16, seed=n), 51, quality=20) for n in range(count)]


def test_a_picture_tells_its_share_and_what_to_ask_for():
    packets = dstr.encode_packets(photograph(), 51, 2)
    count, receiver = len(packets) - 2, dstr.Receiver()
    for number in set(range(len(packets) - 1)) - {0, 5, count - 1}:
        picture = receiver.add(packets[number])
    assert (picture.missing, picture.needed, picture.complete) == ([0, 5, count - 1], 2, False)
    assert picture.share == (count - 3) / count
    assert picture.tag.to_bytes(3) == packets[0][2:5]
    assert (picture.info.width, picture.info.height, picture.info.packets) == (96, 64, count)
    assert picture.pixels().shape == (64, 96)

    assert receiver.add(packets[5]) is receiver.add(packets[-1]) is picture
    assert (picture.missing, picture.share, picture.complete) == ([], 1, True)
    assert np.array_equal(picture.pixels(), dstr.decode(dstr.encode(photograph())))


def test_every_packet_twice_gives_the_picture_once():
    packets, receiver = dstr.encode_packets(photograph(), 51), dstr.Receiver()
    news = [receiver.add(packet) for packet in packets for _ in range(2)]
    assert news[1::2] == [None] * len(packets) and receiver.duplicates == len(packets)
    assert [picture.complete for picture in receiver.pictures] == [True]


def test_two_passes_with_other_gaps_merge():
    packets = dstr.encode_packets(photograph(), 51)
    again = dstr.encode_packets(photograph(), 51)  # after a reboot, say
    merged = dstr.decode_packets(packets[::2] + again[:0:-1])
    assert np.array_equal(merged, dstr.decode(dstr.encode(photograph())))


def test_300_interleaved_pictures_stay_apart_and_each_asks_for_its_own():
    sent, receiver = pictures(300), dstr.Receiver()
    withheld = {packets[0][2:5]: packets[n % len(packets)] for n, packets in enumerate(sent)}
    air = [p for packets in sent for p in packets if p != withheld[p[2:5]]]
    for n in np.random.default_rng(0).permutation(len(air)):
        receiver.add(air[n])
    assert len(receiver.pictures) == 300

    by_tag = {int.from_bytes(packets[0][2:5]): n for n, packets in enumerate(sent)}
    for picture in receiver.pictures:
        n = by_tag[picture.tag]
        (number,) = picture.missing
        assert receiver.add(sent[n][number]).complete
        expected = dstr.decode(dstr.encode(noise(16, 16, seed=n), quality=20))
        assert np.array_equal(picture.pixels(), expected)


def test_two_cameras_on_one_scene_stay_apart():
    one = photograph()
    other = one.copy()
    other[-8:, -8:] = 0  # all but the last packet have the same tiles
    receiver = dstr.Receiver()
    for pair in zip(*(dstr.encode_packets(each, 51)[:5] for each in (one, other)), strict=True):
        assert receiver.add(pair[0]) is not receiver.add(pair[1])
    assert len(receiver.pictures) == 2


def test_late_packets_do_not_bring_back_a_finished_picture():
    first, second, third = pictures(3)
    evicted = []
    receiver = dstr.Receiver(max_pictures=1, on_evict=evicted.append)
    for packet in first + second:
        picture = receiver.add(packet)
    receiver.remove(picture)
    receiver.add(third[0])
    assert not any(map(receiver.add, first + second))
    assert [each.tag.to_bytes(3) for each in evicted + receiver.pictures] == [
        first[0][2:5],
        third[0][2:5],
    ]


def test_the_picture_longest_without_a_packet_goes_first():
    first, second, third = pictures(3)
    receiver = dstr.Receiver(max_pictures=2)
    kept = [receiver.add(packet) for packet in (first[0], second[0], first[1], third[0])]
    assert receiver.pictures == kept[2:]


@pytest.mark.parametrize("limit", [{"max_pictures": 20}, {"max_bytes": 30_000}])
def test_memory_stops_growing(limit):
    shades = (np.array([[n % 256, n // 256 * 16]], np.uint8) for n in range(3000))
    air = [dstr.encode_packets(shade, quality=100)[0] for shade in shades]
    receiver, held = dstr.Receiver(**limit), []
    tracemalloc.start()
    for half in air[:1500], air[1500:]:
        assert sum(bool(receiver.add(packet)) for packet in half) == 1500
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] < 1.25 * held[0] and receiver.memory <= 30_000


@pytest.mark.parametrize("limit", [{"max_pictures": 0}, {"max_bytes": 1.5}, {"max_pixels": 0}])
def test_a_limit_that_allows_nothing_is_refused(limit):
    with pytest.raises(ValueError, match=next(iter(limit))):
        dstr.Receiver(**limit)
