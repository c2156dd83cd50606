"""`dstr receive`: a gateway, from links to pictures."""

import math
import os
from pathlib import Path
from typing import Annotated, Any

import typer

import dstr
from dstr_tools.cli.arguments import flag, number
from dstr_tools.files.coded_inputs import read_keys
from dstr_tools.gateway.links import link_for
from dstr_tools.gateway.links.addresses import PASSWORD_VARIABLE, Secrets, read_host_and_port
from dstr_tools.gateway.outbox import outbox_for
from dstr_tools.gateway.service import Gateway
from dstr_tools.gateway.settings import Settings

DECODING, BROKERS, KEEPING = "Decoding", "Brokers", "The database"
SOURCES = (
    "mqtt:// or mqtts://USER@HOST:PORT/TOPIC, serial://DEVICE?baud=N, udp://HOST:PORT, "
    "a file to follow, or -."
)


def _option(metavar: str, help: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=panel)


def command(
    sources: Annotated[list[str], typer.Argument(metavar="SOURCE...", help=SOURCES)],
    out: Annotated[Path, _option("FOLDER", "For the pictures, and the database of packets.")],
    web: Annotated[
        str | None, _option("HOST:PORT", "Serve a live page; with no host, to this machine alone.")
    ] = None,
    quiet: Annotated[
        float, number(0, 86_400, "Seconds of silence before an incomplete picture is written.")
    ] = Settings.quiet,
    ask: Annotated[bool, flag("--ask", "After that silence, request what is missing.")] = False,
    publish: Annotated[
        str | None, _option("TOPIC", "Send each PNG on; {sender} stands for its folder.", BROKERS)
    ] = None,
    password_file: Annotated[
        Path | None, _option("FILE", f"The password, in place of {PASSWORD_VARIABLE}.", BROKERS)
    ] = None,
    ca_file: Annotated[
        Path | None, _option("FILE", "Trust these certificates, not the system's.", BROKERS)
    ] = None,
    enhance: Annotated[bool, flag("--enhance", "Restore compact pictures.", DECODING)] = False,
    tables: Annotated[
        list[Path] | None, _option("FILE", "A table set; may be repeated.", DECODING)
    ] = None,
    key: Annotated[
        list[Path] | None, _option("FILE", "A key that is not sent; may be repeated.", DECODING)
    ] = None,
    max_pixels: Annotated[
        int, number(1, 0x3FFFFFFF, "Larger pictures are refused.", DECODING)
    ] = Settings.max_pixels,
    keep_days: Annotated[
        float, number(0, None, "Packets are let go after this time.", KEEPING)
    ] = Settings.keep_days,
    keep_megabytes: Annotated[
        float, number(1, None, "Past this size, the oldest go sooner.", KEEPING)
    ] = Settings.keep_megabytes,
) -> None:
    """Receive pictures from a broker, a radio or a log, and write each as a PNG."""
    if math.isnan(quiet + keep_days + keep_megabytes):
        raise typer.BadParameter("--quiet, --keep-days and --keep-megabytes take numbers")
    if out.exists() and not out.is_dir():
        raise ValueError(f"--out takes a folder, and {out} is a file")
    settings = Settings(
        out=out,
        quiet=quiet,
        ask=ask,
        enhance=enhance,
        tables=[dstr.TableSet.load(path) for path in tables or []],
        keys=read_keys(key or []),
        max_pixels=max_pixels,
        keep_days=keep_days,
        keep_megabytes=keep_megabytes,
    )
    secrets = Secrets(_password(password_file), ca_file)
    links = [link_for(source, secrets) for source in dict.fromkeys(sources)]
    if ask and not any(link.can_answer for link in links):
        raise ValueError("--ask needs a source with a way back: a broker, a serial port or UDP")
    outbox = outbox_for(publish, links, secrets) if publish is not None else None
    page = None
    if web is not None:
        from dstr_tools.gateway.web import WebPage

        page = WebPage(*read_host_and_port(web, "HOST:PORT"))
    Gateway(settings, links, outbox, page).run_until_signalled()


def _password(file: Path | None) -> str | None:
    if not file:
        return os.environ.get(PASSWORD_VARIABLE)
    try:
        return file.read_text("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise ValueError(f"{file} is no text in UTF-8") from None
