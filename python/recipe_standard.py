"""Builds as `uv build` does: the sdist from a checkout, and the wheel from that sdist."""

from __future__ import annotations

import json
import os
import posixpath
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path
from typing import Any

from build_job import Ask, BuildError, Imitation, Job, UnsoundError, is_inside
from git_checkout import LINK, Checkout
from repack import repack_sdist

# Their sdists tell nothing of the clock, the user or the order of a folder's entries.
REPRODUCIBLE_BACKENDS = ("flit_core.buildapi", "hatchling.build")
# By these, setuptools-scm and hatch-vcs, uv-dynamic-versioning, pdm-backend and poetry-dynamic-versioning skip the tag.
VERSION_VARIABLES = (
    "SETUPTOOLS_SCM_PRETEND_VERSION",
    "UV_DYNAMIC_VERSIONING_BYPASS",
    "PDM_BUILD_SCM_VERSION",
    "POETRY_DYNAMIC_VERSIONING_BYPASS",
)


def build(job: Job, checkout: Checkout, work: Path, ask: Ask) -> None:
    project, out = checkout.root / job["dir"], Path(job["out"])
    copy_linked_files(job, checkout)
    if job["imitation"]:
        imitate(job, job["imitation"], checkout, work, ask)
        return
    in_checkout = IsolatedBackend(job, project, work, version_variables(job, checkout), ask)
    try:
        sdist = in_checkout.build("sdist", out)
        if job["backend"] not in REPRODUCIBLE_BACKENDS:
            repack_sdist(sdist, job["epoch"])
        # No variable tells it the version here, as none does when pip builds the sdist.
        build_wheel(job, checkout, in_checkout, IsolatedBackend(job, unpack(sdist, work), work, {}, ask))
    except BuildError:
        if "sdist" in job["kinds"]:
            raise
        # Whoever wants only a wheel need not care that the sdist is unfit.
        for file in out.iterdir():
            file.unlink()
        in_checkout.build("wheel", out)


def imitate(job: Job, how: Imitation, checkout: Checkout, work: Path, ask: Ask) -> None:
    out = Path(job["out"])
    if how["tag"]:
        checkout.git("update-ref", f"refs/tags/{how['tag']}", job["commit"])
    for folder in Path(job["dir"]).parents if how["isAlone"] else []:
        (checkout.root / folder / ".gitignore").unlink(missing_ok=True)
    variables = {} if how["tag"] else version_variables(job, checkout)
    in_checkout = IsolatedBackend(job, checkout.root / job["dir"], work, variables, ask)
    if how["isWheelFromTree"]:
        in_checkout.build("wheel", out)
        return
    sdist = in_checkout.build("sdist", out)
    if how["repacks"] and job["backend"] not in REPRODUCIBLE_BACKENDS:
        repack_sdist(sdist, job["epoch"])
    if "wheel" in job["kinds"]:
        IsolatedBackend(job, unpack(sdist, work), work, {}, ask).build("wheel", out)


def copy_linked_files(job: Job, checkout: Checkout) -> None:
    """hatchling would pack a link to a shared licence as a link, which leads nowhere once the sdist is unpacked."""
    for link in checkout.paths(LINK):
        file = checkout.root / link
        target = checkout.target_of(link)
        is_shared = not is_inside(target, job["dir"]) and not target.startswith("../")
        if is_inside(link, job["dir"]) and is_shared and file.is_file():
            file.unlink()
            shutil.copy(checkout.root / target, file)


def version_variables(job: Job, checkout: Checkout) -> dict[str, str]:
    version = job["tagVersion"]
    if version is None:
        return {}
    # For the plugins that offer no variable.
    checkout.git("update-ref", f"refs/tags/v{version}", job["commit"])
    commit = f'{{node = "g{job["commit"]}"}}'
    return {**dict.fromkeys(VERSION_VARIABLES, version), "SETUPTOOLS_SCM_PRETEND_METADATA": commit}


class IsolatedBackend:
    """Each hook has a process of its own, in an environment with what the backend asks for."""

    def __init__(self, job: Job, project: Path, work: Path, variables: dict[str, str], ask: Ask) -> None:
        self.job, self.project, self.work, self.variables, self.ask = job, project, work, variables, ask

    def build(self, kind: str, out: Path) -> Path:
        query, hook = f"get_requires_for_build_{kind}", f"build_{kind}"
        answers = self._call(self.job["python"], query, hook, out)
        if answers[query]:
            answers = self._call(self.ask({"requirements": answers[query]}), None, hook, out)
        return out / str(answers[hook])

    def _call(self, python: str, query: str | None, hook: str, out: Path) -> dict[str, Any]:
        """Calls `hook` unless `query` names further requirements, and gives each answer by the name of its hook."""
        folder = self.work / "answers"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        request = json.dumps([self.job["backend"], self.job["backendPath"], query, hook, [str(out)], str(folder)])
        script = str(Path(__file__).with_name("backend_call.py"))
        own = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        # Some backends start a program of their own, and some write a set in the order of its hashes.
        search_path = os.pathsep.join([os.path.dirname(python), os.environ.get("PATH", "")])
        env = {**own, **self.variables, "PATH": search_path, "PYTHONHASHSEED": "0"}
        if subprocess.call([python, "-s", "-B", "-X", "utf8", script, request], cwd=self.project, env=env) != 0:
            failed = query if query and not (folder / query).exists() else hook
            raise BuildError(f"{self.job['backend']} failed in {failed}")
        return {file.name: json.loads(file.read_text()) for file in folder.iterdir()}


def unpack(sdist: Path, work: Path) -> Path:
    folder = work / "sdist"
    folder.mkdir()
    # Keeps git, and hatchling's search for a .gitignore, from looking further up.
    (work / ".git").touch()
    with tarfile.open(sdist) as archive:
        for member in archive:
            link = posixpath.join(posixpath.dirname(member.name), member.linkname) if member.issym() else member.name
            if any(leaves_top_folder(name) for name in (member.name, link)):
                fix = "link that file into the package's folder, and name the link in pyproject.toml"
                raise BuildError(f"the sdist has {member.name}, which leads out of it, so pip cannot build it; {fix}")
        if hasattr(tarfile, "data_filter"):
            archive.extraction_filter = tarfile.data_filter
        archive.extractall(folder)
    return next(folder.iterdir())


def leaves_top_folder(name: str) -> bool:
    return name.startswith("/") or posixpath.normpath(name).split("/")[0] != name.removeprefix("./").split("/")[0]


def build_wheel(job: Job, checkout: Checkout, in_checkout: IsolatedBackend, in_sdist: IsolatedBackend) -> None:
    """Fails where the sdist has lost code. A backend may then make a wheel without it, and not say a word."""
    out = Path(job["out"])
    hiding = links_that_hide(job, checkout, in_sdist.project)
    left_out = roots_left_out(job, checkout, in_sdist.project)
    if "wheel" not in job["kinds"] and not hiding and not left_out:
        return
    fix = f"have {posixpath.normpath(job['dir'] + '/pyproject.toml')} put all that the wheel needs into the sdist"
    if hiding:
        fix = f"the backend packed it only under the link {hiding[0]}; remove that link, or exclude it from the sdist"
    try:
        members = code_in(in_sdist.build("wheel", out))
    except BuildError as error:
        kind = UnsoundError if hiding else BuildError
        raise kind(f"no wheel can be built from the sdist; {fix}\n{error}") from error

    # Import roots are partly guessed, so a wheel from the checkout has the last word, unless the link spoils that too.
    lost = left_out if hiding and not members else []
    if not lost and (hiding or left_out):
        direct = in_checkout.work / "direct"
        direct.mkdir()
        lost = sorted(code_in(in_checkout.build("wheel", direct)) - members)
        shutil.rmtree(direct)
    if lost:
        raise UnsoundError(f"the sdist lacks the wheel's code, such as {lost[0]}; {fix}")


def is_packed(file: str, job: Job, unpacked: Path) -> bool:
    return (unpacked / posixpath.relpath(file, job["dir"])).exists()


def roots_left_out(job: Job, checkout: Checkout, unpacked: Path) -> list[str]:
    present = [path for root in job["code"] for path in (root, f"{root}.py") if (checkout.root / path).exists()]
    return [path for path in present if not is_packed(path, job, unpacked)]


def links_that_hide(job: Job, checkout: Checkout, unpacked: Path) -> list[str]:
    """hatchling packs a folder only under the first name that it meets, which may be a link's."""
    hiding = []
    for link in checkout.paths(LINK):
        target = checkout.target_of(link)
        if is_inside(link, job["dir"]) and is_inside(target, job["dir"]) and (checkout.root / link).is_dir():
            hiding += [link] if is_packed(link, job, unpacked) and not is_packed(target, job, unpacked) else []
    return hiding


def code_in(wheel: Path) -> set[str]:
    with zipfile.ZipFile(wheel) as archive:
        return {name for name in archive.namelist() if ".dist-info/" not in name and not name.endswith("/")}
