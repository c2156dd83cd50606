"""The gateway's SQLite database: its tables, its version, and one connection for all threads."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from threading import RLock
from typing import Any

from dstr_tools.gateway.names import DATABASE

VERSION = 1
APPLICATION = int.from_bytes(b"dstr")

# Times are in seconds since 1970.
_TABLES = f"""
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = {VERSION};

CREATE TABLE gateway (name TEXT NOT NULL);  -- by which a broker keeps its session
INSERT INTO gateway VALUES (lower(hex(randomblob(6))));

CREATE TABLE bookmarks (link TEXT PRIMARY KEY, place TEXT NOT NULL);  -- in followed files

CREATE TABLE senders (
    id INTEGER PRIMARY KEY,
    identity TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    folder TEXT,  -- from its first picture on
    spelling TEXT UNIQUE,  -- the folder's name without regard to case
    key BLOB  -- the name of the key that it used last
);

-- The packets of one sender with one tag: one picture, now and then two, or junk.
CREATE TABLE transfers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    sender INTEGER NOT NULL REFERENCES senders,
    tag INTEGER NOT NULL,
    first REAL NOT NULL,
    last REAL NOT NULL,
    count INTEGER NOT NULL DEFAULT 0,  -- of different packets
    bytes INTEGER NOT NULL DEFAULT 0,
    longest INTEGER NOT NULL DEFAULT 0,
    route TEXT NOT NULL DEFAULT '',  -- the way back, in JSON
    state TEXT NOT NULL DEFAULT 'stray',  -- then 'open', once it is believed; then 'written'
    changes INTEGER NOT NULL DEFAULT 0,  -- shows a worker that more came meanwhile
    enough INTEGER NOT NULL DEFAULT 0,  -- the count that could complete it
    due REAL,  -- when a worker should look at it
    slow INTEGER NOT NULL DEFAULT 0,  -- which worker
    asks INTEGER NOT NULL DEFAULT 0  -- since its last new packet
);
CREATE INDEX transfers_by_tag ON transfers (sender, tag);
CREATE INDEX transfers_by_age ON transfers (last);
CREATE INDEX transfers_due ON transfers (slow, due, sender) WHERE due IS NOT NULL;
CREATE INDEX transfers_unwritten ON transfers (sender, state, last) WHERE state != 'written';

CREATE TABLE packets (
    id INTEGER PRIMARY KEY,
    transfer INTEGER NOT NULL REFERENCES transfers ON DELETE CASCADE,
    digest INTEGER NOT NULL,
    again INTEGER NOT NULL,  -- a fragment's latest repeat, which may be of another file
    data BLOB NOT NULL,
    UNIQUE (transfer, digest, again)
);

CREATE TABLE pictures (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    transfer INTEGER NOT NULL REFERENCES transfers ON DELETE CASCADE,
    place INTEGER NOT NULL,  -- among those of its transfer
    sender INTEGER NOT NULL REFERENCES senders,
    stem TEXT NOT NULL,  -- of its file's name
    width INTEGER NOT NULL,
    height INTEGER NOT NULL,
    deep INTEGER NOT NULL,  -- 16 bits a sample
    key BLOB,
    share REAL NOT NULL DEFAULT 0,
    written REAL,  -- the share that its file shows
    problem TEXT,  -- why it cannot be decoded
    to_publish INTEGER NOT NULL DEFAULT 0,
    UNIQUE (transfer, place),
    UNIQUE (sender, stem)
);
CREATE INDEX pictures_by_sender ON pictures (sender, id);
CREATE INDEX pictures_by_key ON pictures (key) WHERE key IS NOT NULL;
CREATE INDEX pictures_to_publish ON pictures (id) WHERE to_publish;

-- Every complete file that a later picture could name as its key.
CREATE TABLE keys (
    id INTEGER PRIMARY KEY,
    name BLOB NOT NULL,
    sender INTEGER NOT NULL REFERENCES senders,
    heard REAL NOT NULL,
    file BLOB NOT NULL,
    UNIQUE (name, sender)
);
CREATE INDEX keys_by_sender ON keys (sender);
CREATE INDEX keys_by_age ON keys (heard);
"""


class Database:
    """Opening it also claims the folder for this process."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / DATABASE
        self._lock = RLock()
        with ExitStack() as stack:
            try:
                claim = sqlite3.connect(f"{self.path}-claim", timeout=0, check_same_thread=False)
                stack.enter_context(closing(claim))
                claim.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
                self._sql = sqlite3.connect(
                    self.path, isolation_level=None, check_same_thread=False
                )
                stack.enter_context(closing(self._sql))
                self._prepare()
            except sqlite3.Error as error:
                raise ValueError(self._explain(error)) from None
            self._open = stack.pop_all()
        self._sql.row_factory = sqlite3.Row

    def close(self) -> None:
        with self._lock:
            self._open.close()

    @property
    def revision(self) -> int:
        """It grows with every change."""
        return self._sql.total_changes

    def all(self, query: str, *values: Any) -> list[sqlite3.Row]:
        with self._lock:
            return self._sql.execute(query, values).fetchall()

    def one(self, query: str, *values: Any) -> Any:
        """The first row, or None."""
        return next(iter(self.all(query, *values)), None)

    @contextmanager
    def transaction(self, durable: bool = False) -> Iterator[None]:
        """A durable one outlasts a loss of power. The work that the others record is done again."""
        with self._lock:
            self._sql.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            self._sql.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._sql.commit()
            finally:
                self._sql.rollback()

    def _prepare(self) -> None:
        application, version, pages = (
            self._sql.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("application_id", "user_version", "schema_version")
        )
        if not (application or version or pages):
            self._sql.executescript(f"BEGIN; {_TABLES} COMMIT")
        elif application != APPLICATION:
            raise ValueError(f"{self.path} is another program's database; choose another --out")
        elif version != VERSION:
            raise ValueError(
                f"{self.path} is of version {version}, and this dstr reads {VERSION}; update dstr"
            )
        for setting in "journal_mode = WAL", "journal_size_limit = 8000000", "foreign_keys = ON":
            self._sql.execute(f"PRAGMA {setting}").fetchall()

    def _explain(self, error: sqlite3.Error) -> str:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return f"another `dstr receive` is using {self.path.parent}; give it all the sources"
        if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            return f"{self.path} is damaged ({error}); move it away to start afresh"
        return f"cannot open {self.path}: {error}"
