"""Runs `twine check`. Its libraries take long to load, so each is loaded only when a file needs it."""

from __future__ import annotations

import contextlib
import importlib
import io
import json
import os
import sys
from functools import cache
from types import ModuleType
from typing import Any

import readme_renderer
from twine.package import PackageFile

Answer = dict[str, object]
PLAIN_READING = PackageFile.from_filename
RENDERER = "readme_renderer.rst"
rendered: set[str] = set()


def check(file: str, is_for_pypi: bool) -> Answer:
    from twine.commands import check as command

    answer: Answer = {}
    # The command itself is slow to print, and is run only for its words.
    if not command._check_file(file, command._WarningStream())[1]:
        configure_output()
        with contextlib.redirect_stdout(io.StringIO()) as output:
            command.check([file])
        answer["error"] = output.getvalue().partition("FAILED")[2].strip()
    if is_for_pypi:
        import pypi_rules

        answer.update(pypi_rules.judge(file))
    return answer


@cache
def configure_output() -> None:
    from twine import cli

    cli.args.no_color = True
    cli.configure_output()


def read_package(filename: str, comment: str | None) -> PackageFile:
    state = os.stat(filename)
    return read_unchanged(filename, comment, state.st_ino, state.st_size, state.st_ctime_ns)


@cache
def read_unchanged(filename: str, comment: str | None, *_: int) -> PackageFile:
    return PLAIN_READING(filename, comment)


def render_once(text: str, stream: io.StringIO, **options: str) -> str | None:
    """An sdist and its wheel have one description. A faulty one is rendered again, for what that says."""
    key = json.dumps([text, options])
    if key not in rendered and real_renderer().render(text, stream=stream, **options) is None:
        return None
    rendered.add(key)
    return ""


@cache
def real_renderer() -> Any:
    del sys.modules[RENDERER]
    return importlib.import_module(RENDERER)


def install() -> None:
    """twine imports the renderer, and with it docutils, even for Markdown. This stand-in does so on demand."""
    setattr(PackageFile, "from_filename", read_package)  # noqa: B010
    sys.modules[RENDERER] = vars(readme_renderer)["rst"] = ModuleType(RENDERER)
    vars(sys.modules[RENDERER])["render"] = render_once
