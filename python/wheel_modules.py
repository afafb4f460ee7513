"""Reads what the modules of a wheel import and define, without running them."""

import ast
import base64
import re
import sys
import zlib
from collections.abc import Iterable, Iterator

from source_files import UNREADABLE, Json, serve
from source_imports import ModuleReader

# With these, a module can have names that its source does not show.
DEFINES_AT_RUN_TIME = re.compile(rb"\b(globals|locals|vars)\(\)|\bsys\.modules\b|\bexec\(|^\s+global ", re.MULTILINE)
NOT_IN_EVERY_PYTHON = {"annotationlib", "compression", "distutils", "imp", "tomllib"}
BUILT_IN_TYPES = {"None", "bool", "bytes", "dict", "float", "frozenset", "int", "list", "set", "str", "tuple", "type"}
STANDARD_LIBRARY = sys.stdlib_module_names | NOT_IN_EVERY_PYTHON | {"__main__"}


class ImportReader(ModuleReader):
    """Keeps every import, and tells the module apart from the name that is taken from it."""

    def read_import(self, node: ast.Import | ast.ImportFrom, when: str, is_top: bool) -> None:
        for alias in node.names:
            is_from = isinstance(node, ast.ImportFrom)
            module = self.source_of(node) if isinstance(node, ast.ImportFrom) else alias.name
            root = module.partition(".")[0]
            found: dict[str, object] = {"module": module, "line": node.lineno, "when": when}
            if is_from and alias.name != "*":
                found["name"] = alias.name
            if root in STANDARD_LIBRARY:
                found["isStandard"] = True
            self.imports.append(found)
            if is_top and alias.name == "*":
                self.is_open = True
            # In a package, `from . import x` needs the submodule x, and does not stand in for it.
            elif is_top and (alias.asname or module != self.module):
                self.define(alias.asname or (alias.name if is_from else root))

    def source_of(self, node: ast.ImportFrom) -> str:
        parents = self.package.split(".")
        source = parents[: max(0, len(parents) - node.level + 1)] if node.level else []
        return ".".join([*source, node.module] if node.module else source)


def declarations(body: Iterable[ast.AST], root: str, owner: str = "") -> Iterator[tuple[str, str]]:
    """Each name outside of functions, with the details that a caller depends on."""
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            given = node.args
            parameters = [one and one.arg for one in (*given.posonlyargs, *given.args, given.vararg, given.kwarg)]
            keywords = [(one.arg, bool(value)) for one, value in zip(given.kwonlyargs, given.kw_defaults, strict=True)]
            yield owner + node.name, f"{parameters} {len(given.defaults)} {keywords}"
        elif isinstance(node, ast.ClassDef):
            yield owner + node.name, " ".join(map(ast.dump, node.bases))
            yield from declarations(node.body, root, f"{owner}{node.name}.")
        elif isinstance(node, ast.ImportFrom):
            is_own = node.level > 0 or (node.module or "").partition(".")[0] == root
            yield from ((f"import {alias.asname or alias.name}", "") for alias in node.names if is_own)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield owner + node.id, ""
        elif isinstance(node, ast.Assign):
            yield from declarations(node.targets, root, owner)
            if any(isinstance(target, ast.Name) and target.id == "__all__" for target in node.targets):
                yield from ((f"export {one.value!r}", "") for one in ast.walk(node) if isinstance(one, ast.Constant))
        elif not isinstance(node, ast.Expr):
            yield from declarations(ast.iter_child_nodes(node), root, owner)


def evaluated_annotations(body: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """The parts of the annotations that Python always evaluates when it imports the module."""
    for node in body:
        if isinstance(node, ast.ImportFrom) and any(alias.name == "annotations" for alias in node.names):
            return
        annotations: list[ast.expr | None] = [node.annotation] if isinstance(node, ast.AnnAssign) else []
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            parameters = (*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs)
            annotations = [node.returns, *(one.annotation for one in parameters)]
        elif isinstance(node, ast.ClassDef):
            yield from evaluated_annotations(node.body)
        for annotation in filter(None, annotations):
            yield from ast.walk(annotation)


def too_new_annotation(body: Iterable[ast.AST], oldest: int) -> Json | None:
    """These parse on an older Python, and fail when they are evaluated."""
    for node in evaluated_annotations(body) if oldest < 10 else []:
        if isinstance(node, ast.BinOp) and any(ast.unparse(one) in BUILT_IN_TYPES for one in (node.left, node.right)):
            return {"line": node.lineno, "message": "X | Y in an annotation needs Python 3.10", "python": oldest}
        if oldest < 9 and isinstance(node, ast.Subscript) and ast.unparse(node.value) in BUILT_IN_TYPES:
            return {"line": node.lineno, "message": "list[X] in an annotation needs Python 3.9", "python": oldest}
    return None


def parse(source: bytes, oldest: int | None) -> tuple[ast.Module | None, Json | None]:
    """The syntax tree, and what the oldest allowed Python 3 or else this Python has against the source."""
    problem: Json | None = None
    running = sys.version_info.minor
    for minor in [oldest, running] if oldest is not None and oldest < running else [running]:
        try:
            return ast.parse(source, feature_version=(3, minor)), problem
        except UNREADABLE as error:
            message = getattr(error, "msg", None) or str(error)
            problem = {"line": getattr(error, "lineno", None) or 1, "message": message, "python": minor}
    return None, problem


def read_modules(items: list[Json]) -> Iterator[Json]:
    for item in items:
        source = base64.b64decode(item["source"])
        oldest = item.get("oldestPython")
        tree, problem = parse(source, oldest)
        body = tree.body if tree else []
        if oldest is not None:
            problem = problem or too_new_annotation(body, oldest)
        reader = ImportReader(item["name"], item["isPackage"], set())
        reader.read(body)
        declared = list(declarations(body, item["name"].partition(".")[0]))
        names = {*reader.names, *(name for name, _ in declared if name.isidentifier())}
        is_dynamic = "__getattr__" in names or DEFINES_AT_RUN_TIME.search(source) is not None
        yield {
            "imports": reader.imports,
            "names": sorted(names),
            "isOpen": tree is None or reader.is_open or is_dynamic,
            "surface": [zlib.crc32(" ".join(one).encode()) for one in declared],
            **({"syntax": {**problem, "isOnlyTooNew": tree is not None}} if problem else {}),
        }


if __name__ == "__main__":
    serve(read_modules)
