"""Packs small wheels and sdists from a JSON list on stdin, also such as no backend would write."""

import io
import json
import sys
import tarfile
import zipfile

for archive in json.load(sys.stdin):
    members = {
        name: bytes(body) if isinstance(body, int) else body.encode() for name, body in archive["members"].items()
    }
    if archive["path"].endswith(".whl"):
        with zipfile.ZipFile(archive["path"], "w", archive.get("method", zipfile.ZIP_DEFLATED)) as wheel:
            for name, content in members.items():
                wheel.writestr(name, content)
    else:
        with tarfile.open(archive["path"], "w:gz") as sdist:
            for name, content in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                sdist.addfile(member, io.BytesIO(content))
