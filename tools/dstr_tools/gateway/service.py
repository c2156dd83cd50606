"""Run the parts of a gateway, each in a thread, until it is stopped or its input ends."""

import signal
import sqlite3
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from queue import Empty, Full, Queue
from threading import Event, Thread
from typing import Protocol

import dstr
from dstr.core.packets.layout import seal
from dstr_tools.gateway.darkroom import Darkroom
from dstr_tools.gateway.database import Database
from dstr_tools.gateway.intake import Intake
from dstr_tools.gateway.links.link import Delivery, Link, Station
from dstr_tools.gateway.outbox import Outbox
from dstr_tools.gateway.reports import Reports
from dstr_tools.gateway.retention import let_go
from dstr_tools.gateway.settings import Settings
from dstr_tools.gateway.workers import Workers

_WAITING = 2000  # deliveries that are not stored yet; then the links wait
_BATCH = 200  # uplinks in a transaction
_TIDY_EVERY = 20  # seconds
_LAST_PUBLISHING = 10  # seconds that an ended input waits for the broker
_SOME_PACKET = seal(bytes.fromhex("000001 500590 02 00 0001"))  # the first tile of 32x24, in colour


class Page(Protocol):
    url: str

    def serve(self, database: Database, darkroom: Darkroom, stopping: Event) -> None: ...


class Gateway:
    def __init__(
        self,
        settings: Settings,
        links: Sequence[Link],
        outbox: Outbox | None = None,
        page: Page | None = None,
    ) -> None:
        settings.out.mkdir(parents=True, exist_ok=True)
        self.stopping = Event()
        self._settings, self._links, self._outbox, self._page = settings, links, outbox, page
        self._database, self._reports = Database(settings.out), Reports()
        self._intake = Intake(self._database, settings, self._reports)
        named = {link.name: link for link in links}
        self._workers = Workers(self._database, settings, self._reports, named, bool(outbox))
        self._inbox: Queue[Delivery] = Queue(_WAITING)
        self._threads: list[Thread] = []
        self._failure: BaseException | None = None

    def run(self) -> None:
        """Whatever ends one of its threads with an error is raised here."""
        interval = sys.getswitchinterval()
        sys.setswitchinterval(0.0005)  # else each call to SQLite waits 5 ms for a busy worker
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda text, *_, **__: self._reports.warning(str(text))
                self._take_in(self._start())
        finally:
            self.stopping.set()
            self._workers.wake()
            deadline = time.monotonic() + 3  # what is cut off is done again after a restart
            for thread in self._threads:
                thread.join(max(deadline - time.monotonic(), 0))
            self._database.close()
            sys.setswitchinterval(interval)
        if self._failure:
            raise self._failure

    def run_until_signalled(self) -> None:
        """Ctrl-C and a service manager's signal both end it in good order."""

        def stop(*_: object) -> None:
            Thread(target=self.stopping.set).start()  # this thread may hold the event's lock

        before = {each: signal.signal(each, stop) for each in (signal.SIGINT, signal.SIGTERM)}
        try:
            self.run()
        finally:
            for each, handler in before.items():
                signal.signal(each, handler)

    def _start(self) -> list[Thread]:
        """Returns the sources' threads."""
        database, workers, stopping = self._database, self._workers, self.stopping
        workers.darkroom.sweep()
        with suppress(sqlite3.OperationalError):  # a full disk is told of when a packet comes
            workers.retry_problems()
        bookmarks = {row["link"]: row["place"] for row in database.all("SELECT * FROM bookmarks")}
        name = database.one("SELECT name FROM gateway")[0]
        station = Station(name, self._deliver, bookmarks, self._reports, stopping)
        self._in_thread(_load_the_decoder).join(3)  # but no link waits for it to be compiled
        for slow in False, True:
            self._in_thread(partial(workers.work, slow, stopping))
        if self._outbox:
            self._in_thread(partial(self._outbox.link.listen, station))
            self._in_thread(partial(self._outbox.work, database, workers.darkroom, stopping))
        if self._page:
            self._in_thread(partial(self._page.serve, database, workers.darkroom, stopping))
            self._reports.news(f"the page is at {self._page.url}")
        return [self._in_thread(partial(link.listen, station)) for link in self._links]

    def _in_thread(self, work: Callable[[], None]) -> Thread:
        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                if not self.stopping.is_set():
                    self._failure = error
                    self.stopping.set()

        self._threads.append(Thread(target=guarded, daemon=True))
        self._threads[-1].start()
        return self._threads[-1]

    def _deliver(self, delivery: Delivery) -> None:
        while not self.stopping.is_set():
            with suppress(Full):
                return self._inbox.put(delivery, timeout=0.2)

    def _take_in(self, sources: list[Thread]) -> None:
        tidy_at = 0.0
        while not self.stopping.is_set():
            has_ended = not any(source.is_alive() for source in sources)
            if batch := self._next_batch():
                self._store(batch)
            elif has_ended:
                self._finish()
            if time.monotonic() > tidy_at:
                has_more = False
                with suppress(sqlite3.OperationalError):
                    has_more = let_go(self._database, self._settings, time.time())
                tidy_at = time.monotonic() + (0.1 if has_more else _TIDY_EVERY)
        while not self._inbox.empty() and not self._failure:  # UDP and serial send nothing twice
            self._store(self._next_batch())

    def _next_batch(self) -> list[Delivery]:
        batch: list[Delivery] = []
        uplinks = 0
        with suppress(Empty):
            while uplinks < _BATCH:
                batch.append(self._inbox.get(block=not batch, timeout=0.1))
                uplinks += len(batch[-1].uplinks) or 1
        return batch

    def _store(self, batch: list[Delivery]) -> None:
        """While the disk is full nothing is acknowledged, so a broker keeps what we cannot."""
        while True:
            try:
                self._intake.store(batch, time.time())
                break
            except sqlite3.OperationalError as error:
                text = f"cannot store packets in {self._database.path}: {error}; is the disk full?"
                self._reports.trouble("storing", f"{text} Trying again", "error")
                if self.stopping.wait(1):
                    raise OSError(f"{text} What came last is not stored") from None
        if self._reports.over("storing"):
            self._reports.news("packets are being stored again")
        for delivery in batch:
            if delivery.acknowledge:
                delivery.acknowledge()
        self._workers.wake()

    def _finish(self) -> None:
        """Write what there is, once all input has ended. A page stays up."""
        database, workers = self._database, self._workers
        if workers.is_last_call:
            return
        workers.is_last_call, failures = True, workers.failures
        while database.one("SELECT 1 FROM transfers WHERE due IS NOT NULL LIMIT 1"):
            if workers.failures > failures:
                raise OSError("not all pictures are written; the next run with this --out goes on")
            if self.stopping.wait(0.05):
                return
        deadline = time.monotonic() + _LAST_PUBLISHING
        while self._outbox and database.one("SELECT 1 FROM pictures WHERE to_publish LIMIT 1"):
            if time.monotonic() > deadline:
                raise OSError("not all pictures are published; the next run goes on")
            if self.stopping.wait(0.05):
                return
        if not database.one("SELECT 1 FROM pictures LIMIT 1"):
            self._reports.trouble("nothing", "the input has ended, and held no picture")
        if not self._page:
            self.stopping.set()


def _load_the_decoder() -> None:
    """Else the first picture would wait a second or more for it."""
    picture = dstr.Receiver().add(_SOME_PACKET)
    assert picture
    picture.pixels()
    dstr.decode(picture.header.pack(), partial=True)
