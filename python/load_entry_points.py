"""Loads the provider entry points of some installed packages, and reports on each."""

from __future__ import annotations

import contextlib
import json
import sys
from importlib.metadata import distribution


def load(name: str, groups: list[str]) -> dict[str, object]:
    entry_points = [point for point in distribution(name).entry_points if point.group in groups]
    for point in entry_points:
        try:
            point.load()()
        except BaseException as error:
            return {"loaded": 0, "error": f"{point.value} does not load: {type(error).__name__}: {error}"}
    return {"loaded": len(entry_points)}


def main() -> None:
    with contextlib.redirect_stdout(sys.stderr):
        request = json.load(sys.stdin)
        results = [load(name, request["groups"]) for name in request["names"]]
    json.dump(results, sys.stdout)


if __name__ == "__main__":
    main()
