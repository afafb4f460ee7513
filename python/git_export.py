"""Writes a commit's files to disk straight from git's objects, so that no attribute or setting changes a byte."""

from __future__ import annotations

import os
import posixpath
import subprocess
from collections.abc import Iterator

from build_job import BuildError
from name_clashes import Names
from stand_ins import POINTER

FOLDER, LINK, EXECUTABLE, SUBMODULE = b"40000", b"120000", b"100755", b"160000"
# Few enough that the requests fit the pipe while git waits for us to read.
REQUESTS_AT_ONCE = 100

Entry = tuple[bytes, str, bytes]  # mode, path, object id


class ObjectReader:
    """One long-lived `git cat-file`."""

    def __init__(self, repository: str) -> None:
        command = ["git", "-C", repository, "cat-file", "--batch"]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=1 << 16)
        assert process.stdin and process.stdout
        self.requests, self.answers = process.stdin, process.stdout
        # The folders on the way to a provider, which are the same for most.
        self.parents: dict[Entry, dict[str, Entry]] = {}

    def read(self, names: list[bytes]) -> Iterator[bytes]:
        for first in range(0, len(names), REQUESTS_AT_ONCE):
            batch = names[first : first + REQUESTS_AT_ONCE]
            self.requests.write(b"\n".join(batch) + b"\n")
            self.requests.flush()
            # The whole batch is read first, so that a failure leaves no answer behind for the next job.
            for name, content in zip(batch, [self._answer() for _ in batch], strict=True):
                if content is None:
                    raise BuildError(f"git has no object {name.decode()}; fetch the whole repository")
                yield content

    def find(self, name: str) -> bytes | None:
        self.requests.write(f"{name}\n".encode())
        self.requests.flush()
        return self._answer()

    def _answer(self) -> bytes | None:
        size = self.answers.readline().rpartition(b" ")[2].strip()
        if not size.isdigit():
            return None
        content = self.answers.read(int(size))
        self.answers.read(1)
        return content


class Export:
    def __init__(self, reader: ObjectReader, commit: str, root: str, mtime: int | None) -> None:
        self.reader, self.root, self.mtime = reader, root, mtime
        self.id_size = len(commit) // 2
        self.top: Entry = (FOLDER, "", f"{commit}^{{tree}}".encode())
        self.files: set[str] = set()
        self.names = Names(root)
        self.like_pointers: list[str] = []

    def add(self, path: str) -> None:
        """Writes a file, or a folder with all that is under it, and whatever their links point to."""
        entry = self._find(path)
        level = [entry] if entry else []
        while level:
            self._write([entry for entry in level if entry[0] != FOLDER])
            level = self._children([entry for entry in level if entry[0] == FOLDER])

    def add_files_above(self, path: str) -> None:
        """Writes the files directly in each parent folder, such as a shared .gitignore or README."""
        while path not in ("", "."):
            path = posixpath.dirname(path)
            parent = self._find(path)
            self._write([entry for entry in self._children([parent] if parent else []) if entry[0] != FOLDER])

    def _find(self, path: str) -> Entry | None:
        found: Entry | None = self.top
        for part in [] if path in ("", ".") else path.split("/"):
            if found is None or found[0] != FOLDER:
                return None
            if found not in self.reader.parents:
                self.reader.parents[found] = {entry[1]: entry for entry in self._children([found])}
            found = self.reader.parents[found].get(posixpath.join(found[1], part))
        return found

    def _children(self, folders: list[Entry]) -> list[Entry]:
        entries = []
        for (_, folder, _), tree in zip(folders, self.reader.read([entry[2] for entry in folders]), strict=True):
            prefix = f"{folder}/" if folder else ""
            offset = 0
            while offset < len(tree):
                end = tree.index(b"\0", offset)
                mode, _, name = tree[offset:end].partition(b" ")
                if name in (b".", b"..", b".git") or b"/" in name:
                    raise BuildError(f"the commit holds the unsafe name {name!r} in {folder}")
                offset = end + 1 + self.id_size
                entries.append((mode, prefix + os.fsdecode(name), tree[end + 1 : offset].hex().encode()))
        return entries

    def _write(self, entries: list[Entry]) -> None:
        entries = [entry for entry in entries if entry[0] != SUBMODULE and entry[1] not in self.files]
        self.names.claim(path for _, path, _ in entries)
        for folder in {path.rpartition("/")[0] for _, path, _ in entries}:
            os.makedirs(f"{self.root}/{folder}", exist_ok=True)
        linked = []
        for (mode, path, _), content in zip(entries, self.reader.read([entry[2] for entry in entries]), strict=True):
            self.files.add(path)
            target = f"{self.root}/{path}"
            if mode == LINK:
                os.symlink(content, os.fsencode(target))
                linked.append(posixpath.normpath(posixpath.join(posixpath.dirname(path), os.fsdecode(content))))
                continue
            if POINTER.fullmatch(content):
                self.like_pointers.append(path)
            # O_EXCL catches any other two names that the file system takes for one.
            descriptor = os.open(target, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o755 if mode == EXECUTABLE else 0o644)
            try:
                written = 0
                while written < len(content):
                    written += os.write(descriptor, content[written:])
                if self.mtime is not None:
                    os.utime(descriptor, (self.mtime, self.mtime))
            finally:
                os.close(descriptor)
        for path in linked:
            self.add(path)
