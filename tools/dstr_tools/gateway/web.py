"""The live page: read-only, and with nothing from elsewhere."""

import ipaddress
import socket
import time
from contextlib import nullcontext
from pathlib import Path
from sqlite3 import Row
from threading import Event, Semaphore, Thread
from typing import Any

import numpy as np
import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from dstr.images.pixels import Pixels
from dstr_tools.gateway.darkroom import PICTURES, Darkroom, png_of
from dstr_tools.gateway.database import Database
from dstr_tools.gateway.links.addresses import bound_socket, joined
from dstr_tools.gateway.workers import LARGE

MOST_SENDERS = 500  # those with the newest pictures
HISTORY = 24  # pictures at a time

_FILES = Path(__file__).with_name("page")
_HEADERS = [
    ("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'"),
    ("X-Content-Type-Options", "nosniff"),
]
_NO_STORE = {"Cache-Control": "no-store"}
_NEWEST = "SELECT (SELECT max(id) FROM pictures WHERE sender = senders.id) FROM senders"


class WebPage:
    def __init__(self, host: str, port: int) -> None:
        self._socket = bound_socket(host, port, socket.SOCK_STREAM)
        address, port = self._socket.getsockname()[:2]
        self.url = f"http://{joined(host, port)}/"
        # Another site's name, pointed at this machine, must not reach a page that is for it alone.
        is_local = ipaddress.ip_address(address).is_loopback and ":" not in host
        self._hosts = [host, address, "localhost"] if is_local else ["*"]

    def serve(self, database: Database, darkroom: Darkroom, stopping: Event) -> None:
        config = uvicorn.Config(
            application(database, darkroom, self._hosts),
            log_level="error",
            lifespan="off",
            ws="none",
            headers=_HEADERS,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        server = uvicorn.Server(config)

        def stop_with_the_gateway() -> None:
            server.should_exit = stopping.wait()

        Thread(target=stop_with_the_gateway, daemon=True).start()
        server.run([self._socket])


def application(database: Database, darkroom: Darkroom, hosts: list[str]) -> Starlette:
    started, large, small = time.time_ns(), Semaphore(1), Semaphore(2)

    def senders(request: Request) -> Response:
        """Each one's newest picture; or nothing, if nothing has changed."""
        revision = f"{started}-{database.revision}"
        if request.query_params.get("seen") == revision:
            return Response(status_code=204, headers=_NO_STORE)
        query = f"{PICTURES} WHERE pictures.id IN ({_NEWEST}) ORDER BY pictures.id DESC LIMIT ?"
        return listing(database.all(query, MOST_SENDERS), revision=revision)

    def history(request: Request) -> Response:
        query = (
            f"{PICTURES} WHERE pictures.sender = ? AND pictures.id < ? ORDER BY pictures.id DESC"
        )
        before = _number(request.query_params.get("before", "9" * 18))
        rows = database.all(
            f"{query} LIMIT ?", _number(request.path_params["id"]), before, HISTORY + 1
        )
        return listing(rows[:HISTORY], more=len(rows) > HISTORY)

    def listing(rows: list[Row], **more: Any) -> Response:
        pictures = list(map(_facts, rows))
        return JSONResponse({"now": time.time(), "pictures": pictures, **more}, headers=_NO_STORE)

    def view(request: Request) -> Response:
        row = picture_row(request)
        if (path := written(row)) and not row["deep"]:
            return FileResponse(path)
        return Response(png_of(stretched(decoded(row))), 200, _NO_STORE, "image/png")

    def download(request: Request) -> Response:
        row = picture_row(request)
        name = f"{row['folder']}-{darkroom.path(row, row['share']).name}"
        if path := written(row):
            return FileResponse(path, filename=name, headers=_NO_STORE)
        attachment = f'attachment; filename="{darkroom.path(row, row["share"]).name}"'
        headers = _NO_STORE | {"Content-Disposition": attachment}
        return Response(png_of(decoded(row)), 200, headers, "image/png")

    def picture_row(request: Request) -> Row:
        number = _number(request.path_params["id"])
        row: Row | None = database.one(f"{PICTURES} WHERE pictures.id = ?", number)
        if not row:
            raise HTTPException(404)
        return row

    def written(row: Row) -> Path | None:
        path = darkroom.path(row, 1)
        return path if row["written"] == 1 and path.is_file() else None

    def decoded(row: Row) -> Pixels:
        """Large pictures queue among themselves, and so do incomplete ones."""
        is_large = row["width"] * row["height"] > LARGE
        with large if is_large else small if row["share"] < 1 else nullcontext():
            try:
                return darkroom.pixels(
                    row, darkroom.receiver(row["transfer"]).pictures[row["place"]]
                )
            except (ValueError, IndexError, MemoryError) as error:
                raise HTTPException(409, str(error)) from None

    routes = [
        Route("/senders", senders),
        Route("/senders/{id}", history),
        Route("/pictures/{id}.png", view),
        Route("/pictures/{id}/download", download),
        Mount("/", StaticFiles(directory=_FILES, html=True)),
    ]
    guard = Middleware(TrustedHostMiddleware, allowed_hosts=hosts, www_redirect=False)
    return Starlette(routes=routes, middleware=[guard])


def stretched(pixels: Pixels) -> Pixels:
    """A sensor uses little of 16 bits. Show that part, whatever a few dead pixels read."""
    if pixels.itemsize == 1:
        return pixels
    low, high = np.percentile(pixels, (0.5, 99.5))
    levels = np.clip((pixels - low) / max(high - low, 1), 0, 1) * 255
    return np.asarray(levels.round(), np.uint8)


def _facts(row: Row) -> dict[str, Any]:
    names = "id", "sender", "name", "width", "height", "share", "bytes", "last", "problem"
    return {name: row[name] for name in names} | {
        "version": f"{row['stem']}-{row['share']}-{row['written']}"
    }


def _number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise HTTPException(404)
    return int(text)
