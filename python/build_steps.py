"""What a repository runs in a checkout, before its backend."""

from __future__ import annotations

import shlex
import subprocess
from pathlib import Path

from build_job import BuildError, Job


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
    if job["hasAssetStep"] and subprocess.call(command, cwd=project) != 0:
        raise BuildError("the step that generates its assets failed")
    for pattern in job["assetsToMake"]:
        if not any(path.is_file() for glob in (pattern, f"{pattern}/**/*") for path in project.glob(glob)):
            raise BuildError(f"the step that generates its assets left nothing in {pattern}")
