"""Files that are not what they stand for: Git LFS pointers, and notes in the place of objects that a clone lacks."""

from __future__ import annotations

import re
import shutil
import tarfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from build_job import Ask, UnsoundError

LARGEST_POINTER = 1024
POINTER = re.compile(rb"version https://\S+/spec/v1\r?\n(?:.*\n)*?oid sha256:[0-9a-f]{64}\r?\nsize \d+\s*")


def for_missing_object(name: str) -> bytes:
    return f"# git has no object {name}\n".encode()


def pointers_among(root: Path, files: Iterable[str]) -> dict[str, bytes]:
    small = [
        file for file in files if not (root / file).is_symlink() and (root / file).stat().st_size < LARGEST_POINTER
    ]
    return {file: content for file in small if POINTER.fullmatch(content := (root / file).read_bytes())}


class StandIns:
    """Those of one tree, by path."""

    def __init__(self, root: Path, pointers: dict[str, bytes], missing: dict[str, bytes], ask: Ask) -> None:
        self.root, self.pointers, self.missing, self.ask = root, pointers, missing, ask
        self.problems: dict[str, str] = {}

    def fill(self, files: list[str], fetches: bool) -> None:
        """Puts each file in its pointer's place, if it can be had."""
        pointers = {file: self.pointers[file].decode() for file in files if file in self.pointers}
        for file, found in (self.ask({"pointers": pointers, "fetches": fetches}) if pointers else {}).items():
            if "problem" in found:
                self.problems[file] = found["problem"]
            else:
                shutil.copyfile(found["path"], self.root / file)
                del self.pointers[file]

    def refuse(self, files: list[str]) -> None:
        """Fails if one of them is still a stand-in."""
        lacking = "is needed, but this clone lacks its content; fetch the whole repository"
        lines = [f"{file} {lacking}" for file in files if file in self.missing]
        lines += [f"{file} {self.problems[file]}" for file in files if file in self.pointers]
        if lines:
            raise UnsoundError("\n".join(lines[:5] + ([f"and {len(lines) - 5} more"] if len(lines) > 5 else [])))

    def shipped_in(self, archives: Iterable[Path]) -> list[str]:
        """By content, since a backend may rename a file, or copy it into the metadata."""
        known = {**self.pointers, **self.missing}
        if not known:
            return []
        members = [member for archive in archives for member in telling_members(archive)]
        contents = {content for _, content in members}
        metadata = b"".join(content for name, content in members if is_metadata(name))
        return sorted(file for file, content in known.items() if content in contents or content.strip() in metadata)


def is_metadata(name: str) -> bool:
    return name.endswith(("/PKG-INFO", ".dist-info/METADATA"))


def telling_members(archive: Path) -> Iterator[tuple[str, bytes]]:
    if archive.suffix == ".whl":
        with zipfile.ZipFile(archive) as wheel:
            for entry in wheel.infolist():
                if entry.file_size < LARGEST_POINTER or is_metadata(entry.filename):
                    yield entry.filename, wheel.read(entry)
        return
    with tarfile.open(archive) as sdist:
        for member in sdist:
            is_telling = member.isreg() and (member.size < LARGEST_POINTER or is_metadata(member.name))
            if is_telling and (file := sdist.extractfile(member)):
                yield member.name, file.read()
