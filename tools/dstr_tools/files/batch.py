"""From the paths on a command line to conversions, which run on all cores."""

import os
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from dstr_tools.files.messages import EXPECTED_ERRORS, about, explain, say
from dstr_tools.files.output import PIPE, refuse_overwriting


@dataclass(frozen=True)
class Job:
    source: Path
    target: Path


def is_folder(output: str, sources: Sequence[Path], may_join: bool = False) -> bool:
    """Whether the output is meant as a folder. Only logs `may_join` into one file."""
    if not output:
        raise ValueError("the output's name is empty")
    if output.endswith(("/", os.sep)) or (Path(output) != PIPE and Path(output).is_dir()):
        return True
    if len(sources) == 1 and (sources[0] == PIPE or not sources[0].is_dir()):
        return False
    if Path(output) == PIPE or Path(output).exists() or Path(output).suffix[1:].isalpha():
        if may_join:
            return False
        raise ValueError(
            f"several inputs need a folder as the last argument, but {output} names a file"
        )
    return True


def find(sources: Sequence[Path], wanted: Callable[[Path], bool]) -> dict[Path, Path]:
    """Each named file, and each wanted one under a named folder, with its name within that."""
    found = {}
    for source in sources:
        if source == PIPE or not source.is_dir():
            found[source] = Path("stdin" if source == PIPE else source.name)
            continue
        files = list(_visible_files(source))
        chosen = {path: path.relative_to(source) for path in files if wanted(path)}
        if not chosen:
            raise ValueError(
                f"{source}: no file in this folder is of a kind that the command reads"
            )
        if len(chosen) < len(files):
            say("notice", f"{source}: files of other kinds passed over: {len(files) - len(chosen)}")
        found.update(chosen)
    return found


def _visible_files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if not path.is_dir():
            yield path
        elif not path.is_symlink():
            yield from _visible_files(path)


def plan(found: dict[Path, Path], folder: Path, suffix: str) -> list[Job]:
    """A target for each file. a.png and a.jpg become a.png.dstr and a.jpg.dstr; twins a number."""
    wishes = Counter(_spelling(name.with_suffix(suffix)) for name in found.values())
    taken: set[str] = set()
    jobs = []
    for source, name in found.items():
        stem = name.name if wishes[_spelling(name.with_suffix(suffix))] > 1 else name.stem
        first_choice = folder / name.parent / (stem + suffix)
        target = next(path for path in numbered(first_choice) if _spelling(path) not in taken)
        taken.add(_spelling(target))
        jobs.append(Job(source, target))
    return jobs


def numbered(path: Path) -> Iterator[Path]:
    """a.png, a-2.png, a-3.png, ..."""
    yield path
    yield from (path.with_stem(f"{path.stem}-{number}") for number in count(2))


def _spelling(path: Path) -> str:
    """Equal for names that macOS or Windows takes for the same."""
    return unicodedata.normalize("NFC", str(path)).casefold()


def attempt(source: Path, work: Callable[[], object]) -> bool:
    """Do the work on one file, and report bad input under the file's name."""
    with about(source):
        try:
            work()
        except BrokenPipeError:
            raise  # the reader has had enough, and Typer ends quietly
        except EXPECTED_ERRORS as error:
            say("error", explain(error))
            return False
    return True


def run(jobs: Sequence[Job], convert: Callable[[Job], object], threads: int | None) -> bool:
    """Whether all succeeded. Threads are enough, since kernels and Pillow release the GIL."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    def convert_in_folder(job: Job) -> bool:
        def work() -> None:
            job.target.parent.mkdir(parents=True, exist_ok=True)
            convert(job)

        return attempt(job.source, work)

    refuse_overwriting((job.source for job in jobs), (job.target for job in jobs))
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    pool = ThreadPoolExecutor(threads or os.cpu_count())
    with Progress(*columns, console=Console(stderr=True)) as progress:
        try:
            pending = as_completed([pool.submit(convert_in_folder, job) for job in jobs])
            done = progress.track(pending, len(jobs), description="files")
            failed = sum(not future.result() for future in done)
        finally:
            pool.shutdown(cancel_futures=True)  # on Ctrl-C, finish only what has begun
    if failed:
        say("error", f"{failed} of {len(jobs)} files failed")
    return not failed
