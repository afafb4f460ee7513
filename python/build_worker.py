"""Builds one package for each line of JSON on stdin, and answers each with a line of JSON."""

from __future__ import annotations

import errno
import gc
import hashlib
import json
import os
import re
import sys
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import gzip_level
import quick_archives
from build_job import BuildError, Job, UnsoundError
from build_site import Site
from recipe_export import NeedsMoreError

ENTRY_POINTS = re.compile(r"[^/]+\.dist-info/entry_points\.txt")


def build(job: Job, site: Site) -> dict[str, object]:
    os.environ["SOURCE_DATE_EPOCH"] = str(job["epoch"])
    try:
        built = site.build(job)
    except NeedsMoreError as error:
        return {"needs": error.args}
    files = [describe_file(file) for file in built]
    return {"files": files, "zlibNg": "zlib-ng" in zlib.ZLIB_RUNTIME_VERSION or hasattr(zlib, "ZLIBNG_VERSION")}


def describe_file(file: Path) -> dict[str, object]:
    described: dict[str, object] = {"file": file.name, "sha256": hashlib.sha256(file.read_bytes()).hexdigest()}
    if file.suffix == ".whl":
        with zipfile.ZipFile(file) as wheel:
            members = wheel.namelist()
            texts = [wheel.read(name).decode(errors="replace") for name in members if ENTRY_POINTS.fullmatch(name)]
        described["listing"] = {"members": members, "entryPoints": "".join(texts)}
    return described


def full_disk(error: BaseException, places: list[Path]) -> Path | None:
    """The place that ran out of room. A backend's own words on that are lost when the log is on the same disk."""
    room = {place: os.statvfs(place) for place in places if place.exists()}
    for place, disk in room.items():
        if (disk.f_blocks and not disk.f_bavail) or (disk.f_files and not disk.f_favail):
            return place
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return min(room, key=lambda place: room[place].f_bavail * room[place].f_frsize)
    return None


def describe(error: BaseException, site: Site, log: Path) -> str:
    cause = str(error) if isinstance(error, BuildError) else f"{type(error).__name__}: {error}"
    # What a backend said while it succeeded explains nothing.
    is_explained = isinstance(error, UnsoundError) and error.__cause__ is None
    said = [] if is_explained else log.read_text(errors="replace").splitlines()[-20:]
    return site.without_own_paths("\n".join([cause, *said]))


def main() -> None:
    repository, scratch = sys.argv[1], Path(sys.argv[2])
    # A backend must neither read our requests nor write among our answers.
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.umask(0o022)
    gc.set_threshold(100_000)
    quick_archives.install()
    gzip_level.pin_where_needed()

    def ask(question: dict[str, object]) -> Any:
        print(json.dumps({"question": question}), file=answers, flush=True)
        reply = json.loads(requests.readline())
        if "error" in reply:
            raise BuildError(reply["error"])
        return reply["answer"]

    scratch.mkdir()
    site, log = Site(repository, scratch, ask), scratch / "log"
    package = None
    while line := requests.readline():
        job: Job = json.loads(line)
        if package != job["dir"]:
            package = job["dir"]
            quick_archives.RememberingCompressor.known.clear()
        try:
            with log.open("wb") as output:
                os.dup2(output.fileno(), 1)
                os.dup2(output.fileno(), 2)
            answer = build(job, site)
        except (Exception, SystemExit) as error:
            with suppress(OSError):
                sys.stdout.flush()
            full = full_disk(error, [scratch, Path(job["out"]).parent])
            is_unsound = isinstance(error, UnsoundError)
            answer = {"fullDisk": str(full)} if full else {"error": describe(error, site, log), "isUnsound": is_unsound}
        print(json.dumps(answer), file=answers, flush=True)
        if not site.untouched:
            site.tidy()


if __name__ == "__main__":
    main()
