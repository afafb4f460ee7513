"""What a repository runs in a checkout, before its backend."""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
from pathlib import Path

from build_job import BuildError, Job

# How a traceback ends when subprocess finds no such program on PATH.
MISSING_PROGRAM = re.compile(r"in _execute_child\n(?: .*\n)*FileNotFoundError: .*: '([^'/]+)'\s*\Z")


def run_commands(job: Job, root: Path) -> None:
    """Those of build.before, in the package's folder."""
    for command in job["before"]:
        named = f"{shlex.join(command)}, of build.before in the config,"
        try:
            status = subprocess.call(command, cwd=root / job["dir"])
        except (FileNotFoundError, PermissionError) as error:
            fix = f"install it, or give its path from {job['dir']}"
            raise BuildError(f"{named} could not be started ({error.strerror}); {fix}") from error
        if status != 0:
            raise BuildError(f"{named} failed with status {status}; try it in {job['dir']} of a clean clone")


def make_assets(job: Job, root: Path) -> None:
    """Runs hatchling's `custom` target, whose tools expect a git checkout of the whole commit."""
    if job["assetsToMake"] is None:
        return
    project = root / job["dir"]
    command = [job["python"], "-m", "hatchling", "build", "-t", "custom", "-d", str(root / ".git/unused")]
    if job["hasAssetStep"]:
        step = subprocess.run(command, cwd=project, stderr=subprocess.PIPE, text=True, errors="replace", check=False)
        if step.returncode != 0 and (missing := MISSING_PROGRAM.search(step.stderr)):
            raise BuildError(f"the step that generates its assets needs {missing[1]}, which is not on PATH; install it")
        print(step.stderr, end="", file=sys.stderr, flush=True)
        if step.returncode != 0:
            raise BuildError("the step that generates its assets failed")
    for pattern in job["assetsToMake"]:
        if not any(path.is_file() for glob in (pattern, f"{pattern}/**/*") for path in project.glob(glob)):
            raise BuildError(f"the step that generates its assets left nothing in {pattern}")
