"""The files and logs that `decode` and `info` are given, read together.

A picture's packets may lie in several logs, and its key in any file or log.
"""

import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import dstr
from dstr.core.header import MAGIC
from dstr.core.reading import read_header
from dstr.packets import Picture
from dstr.packets.keys import as_keys
from dstr.packets.reading import CORRUPT
from dstr_tools.files import batch
from dstr_tools.files.messages import EXPECTED_ERRORS, about, say
from dstr_tools.files.output import is_stream, read_whole
from dstr_tools.files.packet_logs import SUFFIXES, WHOLE, read_records
from dstr_tools.files.uplinks import Uplink

CODED = (".dstr", ".log", *SUFFIXES.values())
BINARY = (".sbd", ".bin")
PERHAPS_CODED = (*BINARY, ".txt", ".csv", ".json", ".jsonl", ".ndjson")  # in a folder
_MOST_NOTICES = 20  # about the lines of one log
_LONGEST_HEADER = 32
_NO_FIELD = "it holds no packet in hex or base64"


def read_keys(paths: Iterable[Path]) -> dict[bytes, bytes]:
    """The files given with --key, by name."""
    keys: dict[bytes, bytes] = {}
    for path in paths:
        named = as_keys(read_whole(path))
        if not named:
            raise ValueError(f"{path} is no key: that is a whole compact file with no key itself")
        keys |= named
    return keys


class Log:
    """What one log gave. A doubt is a record that brought no picture, when it was read."""

    def __init__(self) -> None:
        self.pictures: list[Picture] = []  # those first heard in it
        self.good: set[int] = set()
        self.doubts: list[tuple[int, list[Uplink], str]] = []


class CodedInputs:
    """Each of `names` is then a file, or is in `pictures`, or is in `errors`."""

    def __init__(
        self, sources: Sequence[Path], max_pixels: int | None = None, keys: Iterable[Path] = ()
    ) -> None:
        self.given_keys = read_keys(keys)
        self.names = batch.find(sources, lambda path: path.suffix.lower() in CODED + PERHAPS_CODED)
        self.pictures: dict[Path, list[Picture]] = {}  # by the log in which each was first heard
        self.errors: dict[Path, BaseException] = {}
        self._receiver = dstr.Receiver(sys.maxsize, sys.maxsize, max_pixels=max_pixels)
        self._heard: set[Picture] = set()
        self._piped: dict[Path, bytes] = {}
        logs = {}
        for source in self.names:
            try:
                if not self._is_file(source):
                    logs[source] = self._read_log(self.read(source))
            except EXPECTED_ERRORS as error:
                self.errors[source] = error
        for source, log in logs.items():
            self._judge(source, log)
        others = [p for p in self.errors if p.suffix.lower() not in CODED and p not in sources]
        if len(others) < len(self.names):
            self._pass_over([path for path in others if path in logs])

    @property
    def files(self) -> list[Path]:
        return [p for p in self.names if p not in self.pictures and p not in self.errors]

    def read(self, source: Path) -> bytes:
        if is_stream(source) and source not in self._piped:
            self._piped[source] = read_whole(source)
        return self._piped[source] if source in self._piped else read_whole(source)

    def key(self, name: bytes) -> bytes | None:
        if key := self.given_keys.get(name) or self._receiver.key(name):
            return key
        path = self._key_files.get(name)
        return as_keys(self.read(path)).get(name) if path else None

    @cached_property
    def _key_files(self) -> dict[bytes, Path]:
        paths: dict[bytes, Path] = {}
        for path in self.files:
            with suppress(OSError):
                paths |= dict.fromkeys(as_keys(self.read(path)), path)
        return paths

    def _is_file(self, source: Path) -> bool:
        """Whatever does not start as a dstr file is tried as a log."""
        if is_stream(source):
            start = self.read(source)[:_LONGEST_HEADER]
        else:
            with source.open("rb") as file:
                start = file.read(_LONGEST_HEADER)
        if not start or not MAGIC.startswith(start[: len(MAGIC)]):
            return False
        try:
            read_header(start)
        except dstr.DecodeError:
            return source.suffix.lower() not in BINARY  # a packet can start so, by chance
        return True

    def _read_log(self, data: bytes) -> Log:
        log, receiver = Log(), self._receiver
        for number, uplinks in read_records(data) if data else ():
            reason = _NO_FIELD
            for uplink in filter(lambda uplink: uplink.fields, uplinks):
                duplicates = receiver.duplicates
                picture = receiver.add_one_of(uplink.readings())
                if picture or receiver.duplicates > duplicates:
                    log.good.add(number)
                else:
                    reason = str(receiver.last_error)
                if picture and picture not in self._heard:
                    self._heard.add(picture)
                    log.pictures.append(picture)
            if number not in log.good:
                log.doubts.append((number, uplinks, reason))
        return log

    def _judge(self, source: Path, log: Log) -> None:
        """Only now can a fragment that came before its file's header be told from junk."""
        faults = []
        for number, uplinks, reason in log.doubts:
            if any(self._receiver.picture_of(r) for each in uplinks for r in each.readings()):
                log.good.add(number)
            elif number != WHOLE:
                faults.append((f"line {number}: ", reason))
        if not log.good:
            self.errors[source] = dstr.DecodeError(self._why_nothing(log, faults))
            return
        self.pictures[source] = log.pictures
        with about(source):
            for fault in [] if WHOLE in log.good else faults[:_MOST_NOTICES]:
                say("notice", "".join(fault))
            if len(faults) > _MOST_NOTICES and WHOLE not in log.good:
                say("notice", f"{len(faults) - _MOST_NOTICES} more lines hold no good packet")

    def _why_nothing(self, log: Log, faults: list[tuple[str, str]]) -> str:
        whole = [("", reason) for number, _, reason in log.doubts if number == WHOLE]
        refusals = [f for f in whole + faults if f[1] != _NO_FIELD]
        telling = next((fault for fault in refusals if fault[1] != CORRUPT), None)
        if self._receiver.headless and not telling:
            return str(self._receiver.why_no_picture())
        if not faults and not telling:
            return "the file is empty, or a log with no packet in it"
        cause = "".join(telling or (refusals or faults)[0])
        return f"not a dstr file, nor a log with a good packet ({cause})"

    def _pass_over(self, paths: list[Path]) -> None:
        for path in paths:
            del self.errors[path], self.names[path]
        if paths:
            say("notice", f"files with no packet passed over: {len(paths)}, such as {paths[0]}")
