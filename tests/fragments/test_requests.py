"""A gateway asks for what it lacks, and a board reads that."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dstr
from dstr.packets.requests import write_request
from dstr_tools.firmware.micropython import BACKENDS, run_script
from pictures import photograph


@pytest.fixture(scope="module")
def data():
    return dstr.encode(photograph())


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    runs=st.lists(st.tuples(st.integers(0, 48_000), st.integers(1, 150)), max_size=5),
    size=st.sampled_from([11, 51, 222]),
)
def test_a_request_names_the_first_places_that_fit(data, runs, size):
    piece = dstr.fragments(data, 51)[0]
    places = sorted({start + n for start, length in runs for n in range(length)})
    request = write_request(dstr.Receiver().add(piece).tag, places, size)
    asked = dstr.read_request(request + bytes(3), piece)
    assert len(request) <= size and bool(asked) == bool(places)
    assert asked == (places if size == 222 else places[: len(asked)])


@pytest.mark.parametrize("lost", [{3, 4, 9}, {0, 1, 7}])
@pytest.mark.parametrize("kind", ["packets", "fragments"])
def test_asking_completes_a_picture(data, kind, lost):
    pieces = (
        dstr.encode_packets(photograph(), 51) if kind == "packets" else dstr.fragments(data, 20)
    )
    receiver = dstr.Receiver()
    for place in set(range(len(pieces))) - lost:
        receiver.add(pieces[place])
    (waiting,) = receiver.pictures or receiver.headless
    assert dstr.read_request(waiting.request(11), pieces[-1]) == sorted(lost)
    assert (
        dstr.read_request(waiting.request(11), dstr.fragments(dstr.encode(photograph(8, 8)), 11)[0])
        is None
    )
    for place in lost:
        receiver.add(pieces[place])
    assert dstr.read_request(receiver.pictures[0].request(), pieces[0]) == []


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_board_cuts_the_same_fragments_and_reads_a_request(data, backend):
    pieces = dstr.fragments(data, 11, 3)
    receiver = dstr.Receiver()
    for piece in pieces[:5] + pieces[9:-5]:
        receiver.add(piece)
    (picture,) = receiver.pictures
    script = f"""
import udstr
pieces = list(udstr.fragments(memoryview(bytearray({data!r})), 11, 3))
print(*[piece.hex() for piece in pieces])
print(udstr.read_request({picture.request()!r}, pieces[0]), udstr.read_request(b"hello", pieces[0]))
"""
    cut, asked = run_script(script, backend=backend).splitlines()
    assert cut.split() == [piece.hex() for piece in pieces]
    assert asked == f"{picture.missing} None"
