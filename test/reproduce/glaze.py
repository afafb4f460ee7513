"""A build backend for tests, which writes its own version into a generated module."""

import io
import tarfile
import zipfile
from importlib.metadata import version
from pathlib import Path

METADATA = b"Metadata-Version: 2.1\nName: kiln\nVersion: 1.0.0\nRequires-Dist: clay>=1,<2\n"


def build_sdist(out: str, config_settings: object = None) -> str:
    files = {name: Path(name).read_bytes() for name in ("pyproject.toml", "src/kiln/__init__.py")}
    with tarfile.open(f"{out}/kiln-1.0.0.tar.gz", "w:gz") as sdist:
        for name, content in {**files, "PKG-INFO": METADATA}.items():
            member = tarfile.TarInfo(f"kiln-1.0.0/{name}")
            member.size = len(content)
            sdist.addfile(member, io.BytesIO(content))
    return "kiln-1.0.0.tar.gz"


def build_wheel(out: str, config_settings: object = None, metadata_directory: object = None) -> str:
    files = {
        "kiln/__init__.py": Path("src/kiln/__init__.py").read_bytes() + b"# Glazed\n",
        "kiln/renamed.txt": Path("pyproject.toml").read_bytes(),
        "kiln/_stamp.py": f"GLAZE = {version('glaze')}\n".encode(),
        "kiln-1.0.0.dist-info/METADATA": METADATA,
        "kiln-1.0.0.dist-info/entry_points.txt": b"[console_scripts]\n",
    }
    with zipfile.ZipFile(f"{out}/kiln-1.0.0-py3-none-any.whl", "w") as wheel:
        for name, content in files.items():
            wheel.writestr(zipfile.ZipInfo(name), content)
    return "kiln-1.0.0-py3-none-any.whl"
