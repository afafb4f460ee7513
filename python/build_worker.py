"""Builds one provider for each line of JSON on stdin, and answers each with a line of JSON."""

from __future__ import annotations

import errno
import gc
import hashlib
import json
import os
import shutil
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

from git_export import Export, ExportError, ObjectReader

FLIT = "flit_core.buildapi"


class Job(TypedDict):
    """See BuildJob in src/build/pool.ts."""

    commit: str
    dir: str
    epoch: int
    backend: str
    backendPath: list[str]
    kinds: list[str]
    pyproject: str | None
    assetsToMake: list[str] | None
    hasAllRequirements: bool
    out: str


def build(job: Job, repository: str, reader: ObjectReader, root: Path) -> dict[str, object]:
    is_flit = job["backend"] == FLIT
    project, out = root / job["dir"], Path(job["out"])
    prefix = "" if job["dir"] == "." else f"{job['dir']}/"
    export = Export(reader, job["commit"], str(root), None if is_flit else job["epoch"])
    export.add(job["dir"])
    if export.submodules:
        raise ExportError(f"{export.submodules[0]} is a submodule, whose files are not in the commit")
    if job["pyproject"] is not None:
        (project / "pyproject.toml").write_bytes(job["pyproject"].encode())
    os.environ["SOURCE_DATE_EPOCH"] = str(job["epoch"])
    out.mkdir(exist_ok=True)

    if is_flit:
        import backend_flit

        tracked = [file[len(prefix) :] for file in export.files if file.startswith(prefix)]
        backend_flit.build(project, tracked, job["kinds"], out)
    else:
        from backend_hooks import Backend

        export.add_files_above(job["dir"])
        # hatchling looks for a .gitignore in each parent, until it meets this.
        (root / ".git").mkdir()
        backend = Backend(job["backend"], job["backendPath"], project)
        needs = [] if job["hasAllRequirements"] else backend.further_requirements(job["kinds"])
        if needs:
            return {"needs": needs}
        if job["assetsToMake"] is not None:
            export.add(".")
            make_assets(job, repository, root)
        backend.build(job["kinds"], out, job["epoch"])

    files = [{"file": file.name, "sha256": hashlib.sha256(file.read_bytes()).hexdigest()} for file in out.iterdir()]
    return {"files": files, "zlibNg": "zlib-ng" in zlib.ZLIB_RUNTIME_VERSION or hasattr(zlib, "ZLIBNG_VERSION")}


def make_assets(job: Job, repository: str, root: Path) -> None:
    """Runs hatchling's `custom` target, whose tools expect a git checkout of the whole commit."""

    def git(folder: str | Path, *arguments: str) -> str:
        return subprocess.check_output(["git", "-C", folder, *arguments], text=True).rstrip("\n")

    objects = os.path.join(repository, git(repository, "rev-parse", "--git-path", "objects"))
    git(root, "init", "--quiet")
    (root / ".git/objects/info/alternates").write_text(f"{objects}\n")
    git(root, "update-ref", "--no-deref", "HEAD", job["commit"])
    git(root, "read-tree", job["commit"])

    project = root / job["dir"]
    command = [sys.executable, "-m", "hatchling", "build", "-t", "custom", "-d", str(root / ".git/unused")]
    if subprocess.call(command, cwd=project) != 0:
        raise ExportError("the step that generates its assets failed")
    for pattern in job["assetsToMake"] or []:
        if not any(path.is_file() for glob in (pattern, f"{pattern}/**/*") for path in project.glob(glob)):
            raise ExportError(f"the step that generates its assets left nothing in {pattern}")


def full_disk(error: BaseException, places: list[Path]) -> Path | None:
    """The place that ran out of room. A backend's own words on that are lost when the log is on the same disk."""
    room = {place: os.statvfs(place) for place in places if place.exists()}
    for place, disk in room.items():
        if (disk.f_blocks and not disk.f_bavail) or (disk.f_files and not disk.f_favail):
            return place
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return min(room, key=lambda place: room[place].f_bavail * room[place].f_frsize)
    return None


def describe(error: BaseException, root: Path, log: Path) -> str:
    cause = str(error) if isinstance(error, ExportError) else f"{type(error).__name__}: {error}"
    lines = [cause, *log.read_text(errors="replace").splitlines()[-20:]]
    return "\n".join(lines).replace(f"{root}/", "")


def main() -> None:
    repository, scratch = sys.argv[1], Path(sys.argv[2])
    # A backend must neither read our requests nor write among our answers.
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.umask(0o022)
    gc.set_threshold(100_000)
    reader = ObjectReader(repository)

    scratch.mkdir()
    root, log = scratch / "tree", scratch / "log"
    for line in requests:
        job: Job = json.loads(line)
        try:
            with log.open("wb") as output:
                os.dup2(output.fileno(), 1)
                os.dup2(output.fileno(), 2)
            answer = build(job, repository, reader, root)
        except (Exception, SystemExit) as error:
            with suppress(OSError):
                sys.stdout.flush()
            full = full_disk(error, [scratch, Path(job["out"]).parent])
            answer = {"fullDisk": str(full)} if full else {"error": describe(error, root, log)}
        print(json.dumps(answer), file=answers, flush=True)
        shutil.rmtree(root, ignore_errors=True)


if __name__ == "__main__":
    main()
