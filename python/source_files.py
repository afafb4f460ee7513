"""What every reader of Python source does. It needs no library; requests come from src/code/runner.ts."""

import gc
import json
import logging
import sys
import warnings
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from git_export import ObjectReader

Json = dict[str, Any]
UNREADABLE = (SyntaxError, ValueError, OSError, RecursionError, MemoryError)
objects = cache(lambda: ObjectReader("."))
wheels = lru_cache(2)(lambda path: ZipFile(path))


def read_source(file: str, commit: str | None = None) -> bytes:
    """Reads a file of the working tree, of a commit, or of a wheel whose path is given in place of the commit."""
    if commit and commit.endswith(".whl"):
        return wheels(commit).read(file)
    content = objects().find(f"{commit}:{file}") if commit else Path(file).read_bytes()
    if content is None:
        raise OSError("git has no such object")
    return content


def problem_of(error: Exception) -> Json:
    cause = getattr(error, "msg", None) or str(error) or "it is nested too deeply"
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    line = getattr(error, "lineno", None)
    return {"message": f"Python {python} cannot read it ({cause})", **({"line": line} if line else {})}


def serve(answers: Callable[..., Any]) -> None:
    """Calls a function with the keys of the request, and writes the answer that it yields for each item."""
    # Syntax trees have no cycles and definitions stay in use, so collecting would only cost a third of the time.
    gc.disable()
    logging.disable()
    warnings.simplefilter("ignore")
    sys.stdout.write(json.dumps(list(answers(**json.load(sys.stdin)))))
