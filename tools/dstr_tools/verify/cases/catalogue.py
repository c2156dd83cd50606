"""Read the .txt files here, and turn a case into trials."""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, cast

import dstr
from dstr.images.pixels import Pixels
from dstr.jit import running_kernels_on
from dstr.kernels.formats import FORMATS, PIXEL_BYTES
from dstr_tools.verify.cases import on_host, pictures
from dstr_tools.verify.cases.jobs import Job, Trial
from dstr_tools.verify.cases.keys import key_file
from dstr_tools.verify.report.faults import Fault

_OURS = "gap", "to", "streamed", "strips", "file", "fragments", "enlarge", "host", "jpeg", "reduced"
_PACKETS = "packet_size", "parity", "max_packets"
_DECODERS = "enhance", "keep", "rebuild"


@dataclass(frozen=True)
class Case:
    name: str  # its line
    picture: Pixels | None = field(default=None, compare=False)  # in place of a synthetic one

    @property
    def format(self) -> int:
        return (*FORMATS, "JPEG").index(self.name.split()[2])

    @property
    def words(self) -> dict[str, Any]:
        pairs = (word.partition("=") for word in self.name.split()[3:])
        return {key: _value(text) for key, _, text in pairs}

    def frame(self) -> pictures.Bytes:
        if self.picture is not None:
            return pictures.in_format(self.picture, self.format)
        name, size = self.name.split()[:2]
        width, height = map(int, size.split("x"))
        return pictures.synthetic(name, width, height, self.format)

    def _key(self) -> dict[str, str]:
        kind = self.words.get("key")
        return {"key": key_file(kind, self.frame(), self.format).hex()} if kind else {}

    def encoder_options(self) -> dict[str, Any]:
        options = {k: v for k, v in self.words.items() if k not in _OURS + _DECODERS}
        options = {k: v for k, v in options.items() if not k.startswith("jpeg_")}
        if "tables" in options:
            # The set holds the others.
            return {k: options[k] for k in options if k in _PACKETS} | {"tables": _trained(self)}
        return options | self._key()

    def decoder_options(self) -> dict[str, Any]:
        options = {
            key: value for key, value in self.words.items() if key in _DECODERS
        } | self._key()
        return options | ({"tables": _trained(self)} if "tables" in self.words else {})

    def trials(self) -> list[Trial]:
        """Encode the picture and decode the result, on the host. The encode comes first."""
        words = self.words
        frame, shape = self._jpeg() if self.format == dstr.JPEG else self._raw()
        inputs, options = [frame], self.encoder_options() | shape | {"format": self.format}
        if "enlarge" in words:
            return [self._trial("enlarge", inputs, options)]
        parity = options.pop("parity", 0) if "fragments" in words else 0
        kind = "_packets" if "packet_size" in words else ""
        encoded = self._trial("encode" + kind, inputs, options)
        assert isinstance(encoded.expected, list)
        shown = FORMATS.index(words["to"]) if "to" in words else self.format
        if shown == dstr.JPEG:
            shown = dstr.RGB888
        plain = self.decoder_options() | {"format": None if "enhance" in words else shown}
        placed = {}
        if "gap" in words:
            width, height = words.get("crop", (shape["width"], shape["height"]))[-2:]
            stride = width * PIXEL_BYTES[shown] + words["gap"]
            placed = {"stride": stride, "out": stride * height - words["gap"]}
        trials = [encoded, self._trial("decode" + kind, encoded.expected, plain | placed)]
        if kind and len(encoded.expected) > 1:
            trials.append(self._trial("decode_packets", encoded.expected[:0:-1], plain))
        if "fragments" in words:
            cut = {"size": words["fragments"], "parity": parity}
            trials.append(self._trial("fragments", encoded.expected, cut))
            pieces = list(trials[-1].expected)[parity:][::-1]
            trials.append(self._trial("decode_packets", cast(list[bytes], pieces), plain))
        if "streamed" in words:
            trials.append(self._trial("encode_rows", inputs, options))
        if "streamed" in words or "strips" in words:
            trials.append(self._trial("decode_strips", encoded.expected, plain))
        if "file" in words:
            lent = {} if kind else {"out": len(encoded.expected[0])}
            trials.append(self._trial("encode" + kind, inputs, options | lent | {"file": True}))
        return trials

    def _raw(self) -> tuple[bytes, dict[str, int]]:
        frame = self.frame()
        shape = {"width": frame.shape[1], "height": frame.shape[0]}
        if "gap" in self.words:
            shape["stride"] = frame[0].size + self.words["gap"]
        return on_host.with_stride(frame, shape.get("stride", frame[0].size)), shape

    def _jpeg(self) -> tuple[bytes, dict[str, int]]:
        from dstr_tools.verify.cases.jpeg_files import jpeg_file

        name, size = self.name.split()[:2]
        width, height = map(int, size.split("x"))
        scale = self.words.get("reduced", 1)
        shape = {"width": -(-width // scale), "height": -(-height // scale)}
        return jpeg_file(name, width, height, self.words), shape

    def _trial(self, call: str, inputs: list[bytes], options: dict[str, Any]) -> Trial:
        try:
            trial = on_host.trial(self.name, Job(call, inputs, options))
            if isinstance(trial.expected, str):
                raise Fault(trial.expected)
        except Fault as fault:
            raise Fault(f"{call} of {self.name}: {fault}") from None
        return trial

    def on_device(self, trials: list[Trial]) -> list[Trial]:
        """Those that a board can carry out. Packets are decoded by the gateway."""
        return [t for t in trials if "host" not in self.words and t.job.call != "decode_packets"]


def section(title: str, only: str = "") -> list[Case]:
    """The cases under a heading whose line holds `only`."""
    texts = (path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("*.txt")))
    parts = (text.partition(f"\n[{title}]\n")[2].partition("\n[")[0] for text in texts)
    lines = "\n".join(parts).splitlines()
    written = (line for line in lines if line and not line.startswith("#"))
    return [Case(name) for line in written for name in _expanded(line) if only in name]


def sections(only: str, *titles: str, more: Sequence[Case] = ()) -> list[Case]:
    """As `section`, but a choice that leaves nothing to run is an error."""
    cases = [case for title in titles for case in section(title)] + list(more)
    if chosen := [case for case in cases if only in case.name]:
        return chosen
    raise ValueError(f"no case holds {only!r}; try --only mode=compact")


def _expanded(line: str) -> Iterator[str]:
    choice = re.search(r"\{(.*?)\}", line)
    if not choice:
        yield line
        return
    for word in choice[1].split(","):
        yield from _expanded(line[: choice.start()] + word + line[choice.end() :])


def _value(text: str) -> Any:
    with suppress(ValueError, SyntaxError):
        return ast.literal_eval(text)
    return text


@cache
def _trained(case: Case) -> dict[str, Any]:
    from dstr_tools.training import train

    others = *_OURS, *_DECODERS, *_PACKETS, "tables"
    options = {key: value for key, value in case.words.items() if key not in others}
    frames = [pictures.synthetic("scene", side, side, case.format) for side in (48, 64)]
    with running_kernels_on(lambda kernel, arguments: kernel.compiled(*arguments)):
        tables = train([f[..., 0] if case.format == dstr.GRAY else f for f in frames], **options)
    return on_host.table_fields(tables)
