"""Builds through the hooks of PEP 517."""

from __future__ import annotations

import importlib
import multiprocessing
import os
import sys
import tarfile
from concurrent.futures import ProcessPoolExecutor
from functools import reduce
from pathlib import Path
from typing import Any

from repack import repack_sdist


class Backend:
    def __init__(self, name: str, search_path: list[str], project: Path) -> None:
        self.name, self.search_path, self.project = name, search_path, project

    def further_requirements(self, kinds: list[str]) -> list[str]:
        return [needed for kind in kinds for needed in self._call(f"get_requires_for_build_{kind}") or []]

    def build(self, kinds: list[str], out: Path, epoch: int) -> None:
        for kind in kinds:
            built = out / self._call(f"build_{kind}", str(out))
            if kind == "sdist" and tells_of_this_machine(built, epoch):
                repack_sdist(built, epoch)

    # Backends keep state between calls, so each call has a process of its own.
    def _call(self, hook: str, *arguments: str) -> Any:
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as child:
            return child.submit(self._call_here, hook, *arguments).result()

    def _call_here(self, hook: str, *arguments: str) -> Any:
        os.chdir(self.project)
        sys.path[:0] = [str(self.project / folder) for folder in self.search_path]
        module, _, attributes = self.name.partition(":")
        backend = reduce(getattr, filter(None, attributes.split(".")), importlib.import_module(module))
        if hook.startswith("get_requires") and not hasattr(backend, hook):
            return None
        return getattr(backend, hook)(*arguments)


def tells_of_this_machine(sdist: Path, epoch: int) -> bool:
    """Whether the backend wrote the clock or the user into the sdist, as setuptools does."""
    with sdist.open("rb") as file:
        if int.from_bytes(file.read(8)[4:], "little") > epoch:
            return True
    with tarfile.open(sdist) as archive:
        return any(member.uid or member.uname for member in archive)
