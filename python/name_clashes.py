"""Finds tracked names that a file system which ignores case, such as macOS's, would merge."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable

from build_job import BuildError


class Names:
    """The files that are written below one folder, and their parent folders."""

    def __init__(self, root: str) -> None:
        self.root = root
        self.spellings: dict[str, str] = {}

    def claim(self, paths: Iterable[str]) -> None:
        for path in paths:
            while path and self.spellings.get(path.casefold()) != path:
                other = self.spellings.setdefault(path.casefold(), path)
                if other != path and ignores_case(os.path.dirname(self.root)):
                    raise BuildError(
                        f"{other} and {path} differ only in case, and the file system of {self.root} would merge them; "
                        "rename one with git mv, or build on a case-sensitive file system"
                    )
                path = path.rpartition("/")[0]


def ignores_case(folder: str) -> bool:
    with tempfile.NamedTemporaryFile(prefix="case-", dir=folder) as probe:
        return os.path.lexists(os.path.join(folder, os.path.basename(probe.name).upper()))
