"""Writes a tar archive again with a fixed order, time, owner and permissions."""

from __future__ import annotations

import gzip
import tarfile
from collections.abc import Callable
from pathlib import Path

from gzip_level import LEVEL

NO_HEADERS: dict[str, str] = {}


def repack(source: Path, target: Path, mtime: int, owner: str, permissions: Callable[[int], int]) -> None:
    with (
        tarfile.open(source) as original,
        target.open("wb") as file,
        gzip.GzipFile(filename="", fileobj=file, mode="wb", compresslevel=LEVEL, mtime=0) as compressed,
        tarfile.open(fileobj=compressed, mode="w:", format=tarfile.PAX_FORMAT) as archive,
    ):
        # Each has its own copy of the global header, which in a large archive is much memory.
        for member in original:
            member.pax_headers = NO_HEADERS
        for member in sorted(original, key=lambda member: member.name):
            fixed = tarfile.TarInfo(member.name)
            fixed.type, fixed.size, fixed.linkname = member.type, member.size, member.linkname
            fixed.mode = 0o777 if member.issym() else permissions(member.mode)
            fixed.mtime = mtime
            fixed.uname = fixed.gname = owner
            archive.addfile(fixed, original.extractfile(member) if member.isreg() else None)
            # tarfile would keep each one.
            archive.getmembers().clear()


def repack_sdist(sdist: Path, mtime: int) -> None:
    plain = sdist.rename(sdist.with_name("as-built"))
    repack(plain, sdist, mtime, owner="", permissions=lambda mode: 0o755 if mode & 0o100 else 0o644)
    plain.unlink()
