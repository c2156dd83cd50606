"""Let old packets go, by the rule in docs/gateway.md. No picture's file is ever removed."""

from dstr_tools.gateway.database import Database
from dstr_tools.gateway.intake import SILENCE
from dstr_tools.gateway.settings import Settings

MOST_UNWRITTEN = 4096  # strays of one sender; and its pictures that have not been written
_FRESH = 60  # seconds for which a packet stays, however full the database is
_AT_A_TIME = 500  # rows, so that no packet waits long for the database

# A key is in use while a kept picture names it. So is a sender's last, and its newest file.
_UNUSED_KEY = """
    NOT EXISTS (SELECT 1 FROM pictures WHERE key = keys.name)
    AND NOT EXISTS (SELECT 1 FROM senders WHERE key = keys.name)
    AND heard < (SELECT max(heard) FROM keys AS own WHERE own.sender = keys.sender)
"""
_STRAY = "state != 'written' AND state = 'stray'"  # the first half names the index
_UNWRITTEN = "state != 'written' AND due IS NOT 0"


def let_go(database: Database, settings: Settings, now: float) -> bool:
    """Some of what is due to go. True, if there may be more."""

    def delete(table: str, chosen: str, *values: object, most: int = _AT_A_TIME) -> bool:
        query = f"DELETE FROM {table} WHERE id IN (SELECT id FROM {table} WHERE {chosen} LIMIT ?)"
        with database.transaction():
            return len(database.all(f"{query} RETURNING 1", *values, most)) == most

    more = delete("transfers", "last < ? AND due IS NULL", now - settings.keep_days * 86_400)
    more |= delete("transfers", f"{_STRAY} AND last < ?", now - SILENCE)
    query = f"SELECT sender, state FROM transfers WHERE {_UNWRITTEN} GROUP BY 1, 2"
    for sender, state in database.all(f"{query} HAVING count(*) > ?", MOST_UNWRITTEN):
        own = f"SELECT id FROM transfers WHERE {_UNWRITTEN} AND sender = ? AND state = ?"
        beyond = f"id IN ({own} ORDER BY last DESC LIMIT -1 OFFSET {MOST_UNWRITTEN})"
        more |= delete("transfers", beyond, sender, state)
    if _megabytes(database) > settings.keep_megabytes:
        more |= delete("transfers", f"{_STRAY} AND last < ?", now - _FRESH) or delete(
            "transfers", "last < ? AND due IS NULL ORDER BY last", now - _FRESH, most=50
        )
    (oldest,) = database.one("SELECT coalesce(min(last), ?) FROM transfers", now)
    more |= delete("keys", f"heard < ? AND {_UNUSED_KEY}", oldest)
    unheard = "NOT EXISTS (SELECT 1 FROM transfers WHERE sender = senders.id)"
    return more | delete("senders", f"folder IS NULL AND {unheard}")


def _megabytes(database: Database) -> float:
    size, pages, free = (
        database.one(f"PRAGMA {name}")[0] for name in ("page_size", "page_count", "freelist_count")
    )
    return float(size * (pages - free) / 1e6)
