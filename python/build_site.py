"""A worker's scratch folder, where it lays out the files of each job and runs the job's recipe on them."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from functools import cached_property
from pathlib import Path

import recipe_export
import recipe_standard
from build_job import Ask, BuildError, Job, UnsoundError, is_inside
from build_steps import make_assets, run_commands
from git_checkout import Checkout
from git_export import Export, ObjectReader
from stand_ins import StandIns, pointers_among

FETCHES_SUBMODULES = re.compile(r"\bgit\b.*\b(submodule|clone)\b")


class Site:
    def __init__(self, repository: str, scratch: Path, ask: Ask) -> None:
        self.repository, self.ask = repository, ask
        self.checkout_root, self.work = scratch / "checkout", scratch / "work"
        self.export_root = self.work / "tree"
        self.checkout: Checkout | None = None
        # An export that its build has left as it was, which serves for the package's candidate too.
        self.untouched: tuple[tuple[str, str], Export] | None = None
        self.reader = ObjectReader(repository)
        # It is the repository's, and would mislead git in a checkout.
        self.other_objects = os.environ.pop("GIT_OBJECT_DIRECTORY", None)

    def build(self, job: Job) -> list[Path]:
        """Which LFS files a package ships shows only in what is built, so it may take a second build."""
        out = Path(job["out"])
        shipped: list[str] = []
        while True:
            shutil.rmtree(out, ignore_errors=True)
            out.mkdir()
            needs_checkout = job["before"] or job["hidden"] or job["submodules"] or job["assetsToMake"] is not None
            is_exported = job["recipe"] == "export" and not needs_checkout
            if not (is_exported and self.untouched and self.untouched[0] == (job["commit"], job["dir"])):
                self.tidy()
                self.work.mkdir()
            build = self._build_in_export if is_exported else self._build_in_checkout
            found = build(job, shipped).shipped_in(self._wanted(job))
            if not found:
                return self._wanted(job)
            shipped += found

    def tidy(self) -> None:
        self.untouched = None
        shutil.rmtree(self.work, ignore_errors=True)

    def without_own_paths(self, text: str) -> str:
        for folder in (self.checkout_root, self.export_root, self.work / "sdist"):
            text = text.replace(f"{folder}/", "")
        return text

    def _wanted(self, job: Job) -> list[Path]:
        built = Path(job["out"]).iterdir()
        return [file for file in built if ("wheel" if file.suffix == ".whl" else "sdist") in job["kinds"]]

    def _build_in_export(self, job: Job, shipped: list[str]) -> StandIns:
        root, is_flit = self.export_root, job["backend"] == recipe_export.FLIT
        if self.untouched:
            export, self.untouched = self.untouched[1], None
        else:
            export = Export(self.reader, job["commit"], str(root), None if is_flit else job["epoch"])
            export.add(job["dir"])
        if not is_flit:
            export.add_files_above(job["dir"])
        # Only the commit's attributes tell a pointer from a file that looks like one.
        lfs_files = self._clean_checkout(job).lfs_files if export.like_pointers else []
        stand_ins = StandIns(root, pointers_among(root, set(lfs_files) & export.files), {}, self.ask)
        prepare(job, stand_ins, shipped)
        is_as_it_was = recipe_export.build(job, root, own_files(job, export.files))
        if is_as_it_was and not job["edits"] and not lfs_files:
            self.untouched = ((job["commit"], job["dir"]), export)
        return stand_ins

    def _build_in_checkout(self, job: Job, shipped: list[str]) -> StandIns:
        checkout = self._clean_checkout(job)
        root = checkout.root
        # A reset undoes neither submodules nor all that a repository's own steps may change.
        if job["before"] or job["submodules"] or job["assetsToMake"] is not None:
            self.checkout = None
        # git will not clone into a folder that has files.
        if not any(FETCHES_SUBMODULES.search(" ".join(command)) for command in job["before"]):
            checkout.add_submodules(job["submodules"])
        stand_ins = StandIns(root, pointers_among(root, checkout.lfs_files), checkout.missing, self.ask)
        prepare(job, stand_ins, shipped)
        run_commands(job, root)
        for submodule in job["submodules"]:
            if not any((root / submodule["path"]).glob("*")):
                unfetched = f"The submodule {submodule['path']} is empty. Fetch it in build.before, as with the others."
                raise BuildError(submodule.get("problem", unfetched))
        try:
            if job["recipe"] == "standard":
                make_assets(job, root)
                recipe_standard.build(job, checkout, self.work, self.ask)
            else:
                made = checkout.git("--literal-pathspecs", "ls-files", "-z", "--others", "--", *job["code"]).split("\0")
                files = {file for file in [*checkout.modes, *made] if (root / file).is_file()}
                recipe_export.build(job, root, own_files(job, files))
        except BuildError as error:
            unfit = [file for file in [*stand_ins.missing, *stand_ins.pointers] if is_inside(file, job["dir"])]
            if isinstance(error, UnsoundError) or not unfit:
                raise
            hint = f"this clone lacks the content of {', '.join(unfit[:3])}; if the build reads that, fetch it"
            raise BuildError(f"{error}\n{hint}") from error
        return stand_ins

    def _clean_checkout(self, job: Job) -> Checkout:
        commit, converts = job["commit"], job["recipe"] == "standard"
        checkout, self.checkout = self.checkout, None
        if checkout and (checkout.commit, checkout.converts) == (commit, converts):
            checkout.reset()
        else:
            checkout = Checkout(self._objects, commit, self.checkout_root, converts)
        self.checkout = checkout
        return checkout

    @cached_property
    def _objects(self) -> Path:
        command = ["git", "-C", self.repository, "rev-parse", "--git-path", "objects"]
        return Path(self.repository, self.other_objects or subprocess.check_output(command, text=True).rstrip("\n"))


def prepare(job: Job, stand_ins: StandIns, shipped: list[str]) -> None:
    """Fills in LFS files, and writes the job's edits."""
    # What a repository's own steps read cannot be told from what they write.
    has_steps = bool(job["before"]) or job["assetsToMake"] is not None
    stand_ins.fill([file for file in stand_ins.pointers if has_steps or is_inside(file, job["dir"])], has_steps)
    stand_ins.fill(shipped, fetches=True)
    stand_ins.refuse(shipped)
    for file, text in job["edits"].items():
        (stand_ins.root / file).write_bytes(text.encode())


def own_files(job: Job, files: set[str]) -> list[str]:
    prefix = "" if job["dir"] == "." else f"{job['dir']}/"
    return [file[len(prefix) :] for file in files if file.startswith(prefix)]
