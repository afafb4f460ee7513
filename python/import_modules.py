"""Imports the modules of one installed package, loads its entry points, and reports those that fail."""

from __future__ import annotations

import hashlib
import importlib
import json
import marshal
import os
import re
import signal
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.machinery import SourceFileLoader
from importlib.metadata import Distribution, EntryPoint, distribution, distributions
from pathlib import Path
from types import CodeType

# Importing these runs a program, or needs what only a developer has.
NO_LIBRARY = re.compile(r"__main__|conftest|tests?|examples?|example_\w+")
MODULE_FILE = re.compile(r"(.+?)(?:/__init__)?(?:\.py|(?:\.[\w-]+)?\.so)")
SECONDS_PER_MODULE = 300


def cache_code_by_content(folder: Path) -> None:
    """Python's own cache goes by size and time, which two versions of a file can share."""

    def get_code(loader: SourceFileLoader, name: str) -> CodeType:
        file = loader.get_filename(name)
        source = loader.get_data(file)
        cached = folder / hashlib.sha256(os.fsencode(file) + b"\0" + source).hexdigest()
        try:
            code: CodeType = marshal.loads(cached.read_bytes())
        except (OSError, EOFError, ValueError):
            code = loader.source_to_code(source, file)
            cached.write_bytes(marshal.dumps(code))
        return code

    folder.mkdir(exist_ok=True)
    SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]


def modules_of(package: Distribution) -> list[str]:
    stems = [match[1].split("/") for file in package.files or [] if (match := MODULE_FILE.fullmatch(str(file)))]
    return sorted({".".join(parts) for parts in stems if all(part.isidentifier() for part in parts)})


def is_library(module: str) -> bool:
    return not any(map(NO_LIBRARY.fullmatch, module.split(".")))


def causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


def describe(target: str, error: BaseException) -> dict[str, object]:
    absent = [one.name for one in causes(error) if isinstance(one, ModuleNotFoundError)]
    # Python names the file that lacks a name, which lies in a temporary folder.
    text = re.sub(r" \((?:/[^)]*|unknown location)\)", "", f"{type(error).__name__}: {error}")
    return {"target": target, "error": text.strip()[:500], "missing": (absent[0] or "") if absent else None}


def give_up(*_: object) -> None:
    raise TimeoutError(f"it was still being imported after {SECONDS_PER_MODULE} seconds")


def call(point: EntryPoint) -> None:
    point.load()()


def try_package(name: str, groups: list[str], only: list[str] | None) -> dict[str, object]:
    package = distribution(name)
    modules = list(filter(is_library, modules_of(package)))
    actions: dict[str, Callable[[], object]] = {one: partial(importlib.import_module, one) for one in modules}
    actions.update({point.value: partial(call, point) for point in package.entry_points if point.group in groups})
    failures = []
    for target, action in actions.items():
        if only is not None and target not in only:
            continue
        signal.alarm(SECONDS_PER_MODULE)
        try:
            action()
        except BaseException as error:
            failures.append(describe(target, error))
    signal.alarm(0)
    return {"modules": modules, "failures": failures}


def main() -> None:
    request = json.load(sys.stdin)
    # What is imported may write to the real stdout.
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    # Our own scripts must not stand in for a module that is missing.
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != Path(__file__).resolve().parent]
    if "name" in request:
        signal.signal(signal.SIGALRM, give_up)
        cache_code_by_content(Path(request["cache"]))
        json.dump(try_package(request["name"], request["groups"], request.get("only")), answer)
    else:
        json.dump({package.name: modules_of(package) for package in distributions()}, answer)
    answer.close()
    # A thread that a module has started would keep the process alive.
    os._exit(0)


if __name__ == "__main__":
    main()
