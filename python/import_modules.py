"""Imports modules and loads entry points in a child process, and reports those that fail, crash or hang."""

from __future__ import annotations

import _imp
import contextlib
import hashlib
import importlib
import json
import marshal
import os
import re
import signal
import sys
import traceback
from collections.abc import Iterator
from functools import cache, reduce
from importlib.machinery import SourceFileLoader
from itertools import accumulate
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from types import CodeType

Failure = dict[str, object]
MOST_TIMEOUTS = 3


def cache_code_by_content(folder: Path) -> None:
    """Python's own cache goes by size and time, which two versions of a file can share."""

    def get_code(loader: SourceFileLoader, name: str) -> CodeType:
        file = loader.get_filename(name)
        source = loader.get_data(file)
        cached = folder / hashlib.sha256(source).hexdigest()
        try:
            code: CodeType = marshal.loads(cached.read_bytes())
            _imp._fix_co_filename(code, file)  # type: ignore[attr-defined]
        except (OSError, EOFError, ValueError):
            code = loader.source_to_code(source, file)
            unfinished = cached.with_suffix(f".{os.getpid()}")
            unfinished.write_bytes(marshal.dumps(code))
            unfinished.replace(cached)
        return code

    folder.mkdir(exist_ok=True)
    SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]


def causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


@cache
def owner_of(file: str) -> str | None:
    """The name of the installed package that has a file."""
    site, separator, member = file.rpartition("/site-packages/")
    for record in Path(site + separator).glob("*.dist-info/RECORD") if separator else []:
        if f"\n{member}," in f"\n{record.read_text()}":
            return record.parent.name.partition("-")[0]
    return None


def describe(target: str, error: BaseException) -> Failure:
    absent = [one.name for one in causes(error) if isinstance(one, ModuleNotFoundError)]
    # Python names the file that lacks a name, which lies in a temporary folder.
    text = re.sub(r" \((?:/[^)]*|unknown location)\)", "", f"{type(error).__name__}: {error}")
    frames = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)]
    importing = [code.co_filename for code in frames if code.co_name == "<module>"]
    return {
        "target": target,
        "error": re.sub(r"/\S+/site-packages/", "", text).strip()[:500],
        "missing": (absent[0] or "") if absent else None,
        "raisedIn": owner_of(importing[-1]) if importing else None,
    }


def load(target: str, broken: dict[str, BaseException]) -> None:
    """A target is `module`, `module:name`, or `module:name()` for a function that is also called."""
    module, _, name = target.removesuffix("()").partition(":")
    # A package that fails leaves its submodules behind, and importing through those gives a misleading KeyError.
    for parent in accumulate(module.split(".")[:-1], "{}.{}".format):
        if parent in broken:
            raise broken[parent]
        try:
            importlib.import_module(parent)
        except BaseException as error:
            broken[parent] = error
            raise
    found = reduce(getattr, filter(None, name.split(".")), importlib.import_module(module))
    if target.endswith("()"):
        found()  # type: ignore[operator]


def load_all(targets: list[str], results: Connection) -> None:
    own = os.getpid()
    broken: dict[str, BaseException] = {}
    for target in targets:
        failure = None
        try:
            load(target, broken)
        except BaseException as error:
            failure = describe(target, error)
        # A module may fork, and then both processes come back here.
        if os.getpid() != own:
            return
        results.send(failure)


def supervise(waiting: list[str], seconds: float) -> Iterator[Failure]:
    """Takes targets off the list until it is empty, or one of them ends or blocks the child process."""
    results, sender = Pipe(duplex=False)
    if (child := os.fork()) == 0:
        try:
            load_all(waiting, sender)
        finally:
            # A thread that a module has started would keep the process alive.
            os._exit(0)
    sender.close()
    try:
        while waiting:
            target = waiting.pop(0)
            lost: Failure = {"target": target, "missing": None, "raisedIn": None}
            if not results.poll(seconds):
                yield {**lost, "error": f"it was still being imported after {seconds} seconds", "isTimeout": True}
                return
            try:
                yield from filter(None, [results.recv()])
            except EOFError:
                yield {**lost, "error": "importing it ended the Python process"}
                return
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


def main() -> None:
    request = json.load(sys.stdin)
    # What is imported may write to the real stdout.
    answer = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    # Our own scripts must not stand in for a module that is missing.
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != Path(__file__).resolve().parent]
    cache_code_by_content(Path(request["cache"]))
    waiting: list[str] = request["targets"]
    failures: list[Failure] = []
    while waiting and sum("isTimeout" in failure for failure in failures) < MOST_TIMEOUTS:
        failures += supervise(waiting, request["seconds"])
    with answer:
        json.dump({"failures": failures, "untried": waiting}, answer)


if __name__ == "__main__":
    main()
