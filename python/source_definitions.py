"""Describes the classes of some packages. The request and the answer are typed in src/code/definitions.ts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

import griffe
from source_files import Json, serve
from source_names import Code
from source_parameters import class_parameters, function_parameters

Inspector = Callable[[Code, griffe.Class], Json]


def summary_of(definition: griffe.Object) -> str:
    # An escape for half a surrogate pair is valid Python, but no text that can be indexed.
    text = definition.docstring.value.encode(errors="backslashreplace").decode() if definition.docstring else ""
    return " ".join(re.split(r"\n\s*\n|^\s*(?::\w+[^:`\n]*:(?!`)|\.\. |Args:)", text, flags=re.MULTILINE)[0].split())


def describe(code: Code, path: str, found: griffe.Class | griffe.Function, folders: tuple[str, ...]) -> Json:
    def file_of(definition: griffe.Object) -> str:
        return code.files[definition.module.path]

    if isinstance(found, griffe.Class):
        mro = [base if isinstance(base, str) else base.path for base in code.mro(found)]
        parameters = class_parameters(code, found, lambda base: file_of(base).startswith(folders))
    else:
        mro, parameters = [], function_parameters(code, found)
    return {
        "path": path,
        "file": file_of(found),
        "line": found.extra["wavecut"].get("line", found.lineno),
        "summary": summary_of(found),
        "deprecated": any(one.callable_path.rpartition(".")[2] == "deprecated" for one in found.decorators),
        "mro": mro,
        "parameters": parameters,
    }


def public_path(code: Code, cls: griffe.Class) -> str:
    """A class in a private module goes by the name under which a package above exports it."""
    parts = cls.path.partition("._")[0].split(".") if "._" in cls.module.path else []
    paths = (".".join([*parts[:length], cls.name]) for length in range(len(parts), 0, -1))
    return next((path for path in paths if next(code.resolve(path), None) is cls), cls.path)


def read_package(code: Code, item: Json, folders: tuple[str, ...], inspect: Inspector | None) -> Json:
    found: dict[str, griffe.Class | griffe.Function] = {
        public_path(code, cls): cls for module in item["modules"] for cls in code.classes_of(module)
    }
    details = {}
    for path in [*item["named"], *item["inspected"]]:
        target = next((one for one in code.resolve(path) if isinstance(one, griffe.Class | griffe.Function)), None)
        if target is not None and path in item["named"]:
            # It is shown once, under the path by which it was asked for.
            if target.path not in item["named"]:
                found.pop(target.path, None)
            found[path] = target
        if inspect and isinstance(target, griffe.Class) and path in item["inspected"]:
            details[path] = inspect(code, target)
    return {"definitions": [describe(code, path, one, folders) for path, one in found.items()], "details": details}


def read_packages(
    items: list[Json], files: dict[str, str], folders: list[str], commit: str | None, inspect: Inspector | None = None
) -> Iterator[Json]:
    code = Code(files, commit)
    for item in items:
        code.problems = []
        yield {**read_package(code, item, tuple(folders), inspect), "problems": code.problems}


if __name__ == "__main__":
    serve(read_packages)
