"""Look at each transfer when it is due: write its pictures, and ask for what it lacks.

There are two workers, and each serves the senders in turn. Whatever may take long goes to the slow
one, so that no sender can hold up the small, complete pictures of the others.
"""

import json
import math
import sqlite3
import time
from collections.abc import Mapping
from sqlite3 import Row
from threading import Event, Lock

import dstr
from dstr.packets.reading import CORRUPT
from dstr.packets.reassembly.pile import Pile
from dstr.packets.requests import SMALLEST
from dstr_tools.files.messages import explain
from dstr_tools.gateway.darkroom import Darkroom
from dstr_tools.gateway.database import Database
from dstr_tools.gateway.links.link import Link, Route
from dstr_tools.gateway.reports import Reports
from dstr_tools.gateway.settings import Settings

LARGE = 640 * 480  # pixels, past which a picture is slow work
_MANY = 600  # packets, likewise
_LONG, _PENALTY = 0.25, 30  # a sender whose turn took so long is slow for so many seconds
_MOST_PICTURES = 8  # of one tag; more are forged
_MOST_ASKS = 3  # with no new packet in between
_LONGEST_REQUEST = 51
_RETRY = 2  # seconds, after a failure to write


class TooSlow(Exception):
    """The work is not for the fast worker."""


class Workers:
    def __init__(
        self,
        database: Database,
        settings: Settings,
        reports: Reports,
        links: Mapping[str, Link],
        publishes: bool,
    ) -> None:
        self.darkroom = Darkroom(database, settings)
        self.is_last_call = False  # the input has ended, so no quiet time is waited for
        self.failures = 0  # to write a picture
        self._database, self._settings, self._reports = database, settings, reports
        self._links, self._publishes = links, publishes
        self._wakers = Event(), Event()
        self._busy: set[int] = set()
        self._slow_until: dict[int, float] = {}  # by sender
        self._lock = Lock()

    def wake(self) -> None:
        for waker in self._wakers:
            waker.set()

    def retry_problems(self) -> None:
        """This run may have been given the key or the tables that the last one lacked."""
        with self._database.transaction():
            self._database.all(
                "UPDATE transfers SET due = 0 WHERE due IS NOT NULL OR id IN "
                "(SELECT transfer FROM pictures WHERE problem IS NOT NULL)"
            )

    def work(self, slow: bool, stopping: Event) -> None:
        while not stopping.is_set():
            self._wakers[slow].clear()
            try:
                worked = self.serve_each_sender(slow, time.time(), stopping)
            except (OSError, sqlite3.OperationalError) as error:
                self._report_failure(error)
                stopping.wait(_RETRY)
            else:
                self._wakers[slow].wait(0 if worked else 0.1)

    def serve_each_sender(self, slow: bool, now: float, stopping: Event | None = None) -> bool:
        """One turn for each that has work due. False, if none has."""
        turns = self._database.all(
            "SELECT min(id) FROM transfers INDEXED BY transfers_due "
            "WHERE slow = ? AND due <= ? GROUP BY sender",
            slow,
            math.inf if self.is_last_call else now,
        )
        worked, began = False, time.monotonic()
        for (number,) in turns:
            with self._lock:
                if number in self._busy or (stopping and stopping.is_set()):
                    continue
                self._busy.add(number)
            try:
                self._take_turn(number, slow, now + time.monotonic() - began)
            finally:
                self._busy.remove(number)
            worked = True
        return worked

    def _take_turn(self, number: int, slow: bool, now: float) -> None:
        transfer = self._database.one("SELECT * FROM transfers WHERE id = ?", number)
        if not transfer:
            return
        began, due, is_slow = time.thread_time(), None, False
        try:
            due = self._look_at(transfer, slow, now)
        except TooSlow:
            due, is_slow = 0, True
            self._wakers[True].set()
        except sqlite3.IntegrityError:
            return  # it was let go meanwhile
        except OSError as error:
            self._report_failure(error)
            due = now + _RETRY
            if self.is_last_call:
                raise
        if not slow and time.thread_time() - began > _LONG:
            self._slow_until = {s: end for s, end in self._slow_until.items() if end > now}
            self._slow_until[transfer["sender"]] = now + _PENALTY
        with self._database.transaction():
            # If more came meanwhile it stays due, but work that is slow must still change hands.
            self._database.all(
                "UPDATE transfers SET due = ?1, slow = ?2 WHERE id = ?3 AND (changes = ?4 OR ?2)",
                *(due, is_slow, number, transfer["changes"]),
            )

    def _look_at(self, transfer: Row, slow: bool, now: float) -> float | None:
        """When to look again, unless more comes."""
        is_penalised = self._slow_until.get(transfer["sender"], 0) > now
        if not slow and (transfer["count"] > _MANY or is_penalised):
            raise TooSlow
        receiver = self.darkroom.receiver(transfer["id"])
        pictures = receiver.pictures[:_MOST_PICTURES]
        waiting: list[dstr.Picture | Pile] = [p for p in pictures if not p.complete]
        waiting += receiver.headless
        if receiver.last_error and str(receiver.last_error) != CORRUPT:
            self._reports.trouble(f"refused {transfer['sender']}", str(receiver.last_error))
        if not pictures and not waiting:
            return None
        rows = [self.darkroom.record(transfer, *each) for each in enumerate(pictures)]
        needed = min((p.needed for p in pictures if not p.complete), default=0)
        with self._database.transaction():
            self._database.all(
                "UPDATE transfers SET enough = ?, state = iif(state = 'stray', 'open', state) "
                "WHERE id = ?",
                transfer["count"] + needed,
                transfer["id"],
            )
        quiet_at = transfer["last"] + self._settings.quiet
        is_quiet = now >= quiet_at or self.is_last_call or now < transfer["last"] - 60
        ask_at = self._ask(transfer, waiting[-1], now) if waiting and is_quiet else None
        for row, picture in zip(rows, pictures, strict=True):
            if row["written"] != picture.share and (picture.complete or is_quiet):
                if not slow and (not picture.complete or row["width"] * row["height"] > LARGE):
                    raise TooSlow
                self._write(row, picture)
        return quiet_at if waiting and not is_quiet else ask_at

    def _write(self, row: Row, picture: dstr.Picture) -> None:
        database = self._database
        try:
            path = self.darkroom.write(row, picture)
        except (ValueError, MemoryError) as error:
            problem = explain(error)
            self._reports.trouble(problem, f"{row['name']}: picture {picture.tag:06x}: {problem}")
            with database.transaction():
                database.all("UPDATE pictures SET problem = ? WHERE id = ?", problem, row["id"])
            return
        with database.transaction():
            # A dashboard shows what was published last, so an old scrap must not follow.
            is_overtaken = not picture.complete and database.one(
                "SELECT 1 FROM pictures WHERE sender = ? AND id > ? AND written NOTNULL LIMIT 1",
                *(row["sender"], row["id"]),
            )
            database.all(
                "UPDATE pictures SET written = ?, problem = NULL, "
                "to_publish = (to_publish + 1) * ? WHERE id = ?",
                *(picture.share, self._publishes and not is_overtaken, row["id"]),
            )
            database.all("UPDATE transfers SET state = 'written' WHERE id = ?", row["transfer"])
        if self._reports.over("writing"):
            self._reports.news("pictures are being written again")
        share = "" if picture.complete else f", {math.floor(100 * picture.share)}% received"
        self._reports.news(f"{path}: {row['width']}x{row['height']}, {row['bytes']} bytes{share}")

    def _ask(self, transfer: Row, waiting: dstr.Picture | Pile, now: float) -> float | None:
        """Ask if it is time, and say when to ask next. A slow link's own pace is no silence."""
        route = Route(*json.loads(transfer["route"]))
        link, asks = self._links.get(route.link), transfer["asks"]
        if not (self._settings.ask and link and link.can_answer) or self.is_last_call:
            return None
        pace = (transfer["last"] - transfer["first"]) / max(transfer["count"] - 1, 1)
        pause = max(self._settings.quiet, 3 * pace)
        if asks >= _MOST_ASKS or now > transfer["last"] + pause * (2**_MOST_ASKS + 1) + 60:
            return None
        if now < (ask_at := transfer["last"] + pause * 2**asks):
            return float(ask_at)
        with self._database.transaction():
            self._database.all(
                "UPDATE transfers SET asks = ? WHERE id = ? AND count = ?",
                *(asks + 1, transfer["id"], transfer["count"]),
            )
        size = min(max(transfer["longest"], SMALLEST), _LONGEST_REQUEST)
        try:
            link.answer(route, waiting.request(size))
        except (OSError, ValueError) as error:
            self._reports.trouble(f"asking {link.name}", f"cannot ask: {explain(error)}")
        return float(max(transfer["last"] + pause * 2 ** (asks + 1), now + pause))

    def _report_failure(self, error: Exception) -> None:
        self.failures += 1
        text = f"cannot write: {explain(error)}; the packets are kept, and it is tried again"
        self._reports.trouble("writing", text, "error")
