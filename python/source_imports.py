"""Reads what modules import and define, without running them."""

import ast
from collections.abc import Iterable, Iterator

from source_files import UNREADABLE, Json, problem_of, read_source, serve

# From the import that surely runs when the module is loaded to the one that never does.
ORDER = ["always", "guarded", "function", "typing"]
CATCHES_IMPORT_ERRORS = {"ImportError", "ModuleNotFoundError", "Exception", "BaseException"}


def dotted(node: ast.expr) -> str | None:
    if isinstance(node, ast.Name):
        return node.id
    if isinstance(node, ast.Attribute):
        owner = dotted(node.value)
        return owner and f"{owner}.{node.attr}"
    # The base in `class Hook(Base[Client])`.
    return dotted(node.value) if isinstance(node, ast.Subscript) else None


def last_name(node: ast.expr) -> str:
    return (dotted(node) or "").rpartition(".")[2]


def survives_missing_import(handler: ast.ExceptHandler) -> bool:
    if handler.type is None:
        return True
    caught = handler.type.elts if isinstance(handler.type, ast.Tuple) else [handler.type]
    return any(last_name(one) in CATCHES_IMPORT_ERRORS for one in caught)


class ModuleReader:
    def __init__(self, module: str, is_package: bool, roots: set[str]) -> None:
        self.module = module
        self.package = module if is_package else module.rpartition(".")[0]
        self.roots = roots
        self.imports: list[dict[str, object]] = []
        self.classes: list[dict[str, object]] = []
        # Each top-level name, with the full name of what it stands for.
        self.names: dict[str, str] = {}
        self.is_open = False

    def facts(self) -> dict[str, object]:
        ours = {name: target for name, target in self.names.items() if target.partition(".")[0] in self.roots}
        own = f"{self.module}."
        return {
            "imports": self.imports,
            "classes": self.classes,
            "names": list(self.names),
            "aliases": {name: target for name, target in ours.items() if target != own + name},
            "isOpen": self.is_open or "__getattr__" in self.names,
        }

    def read(self, body: Iterable[ast.AST], when: str = "always", is_top: bool = True) -> None:
        def within(inner: Iterable[ast.AST], at_least: str = "always", stays_top: bool = True) -> None:
            self.read(inner, max(when, at_least, key=ORDER.index), is_top and stays_top)

        for node in body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                self.read_import(node, when, is_top)
            elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                if is_top:
                    self.define(node.name)
                within(node.body, "function", stays_top=False)
            elif isinstance(node, ast.ClassDef):
                if is_top:
                    bases = [self.resolve(name) for name in map(dotted, node.bases) if name]
                    self.classes.append({"name": node.name, "line": node.lineno, "bases": bases})
                    self.define(node.name)
                within(node.body, stays_top=False)
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                if is_top:
                    self.read_assignment(node)
            elif isinstance(node, ast.If):
                is_typing = last_name(node.test) == "TYPE_CHECKING"
                within(node.body, "typing" if is_typing else "guarded")
                within(node.orelse, "always" if is_typing else "guarded")
            elif hasattr(node, "handlers"):
                handlers: list[ast.ExceptHandler] = node.handlers
                attempt = "guarded" if any(map(survives_missing_import, handlers)) else "always"
                for field, how in [("body", attempt), ("handlers", "guarded"), ("orelse", attempt)]:
                    within(getattr(node, field), how)
                within(getattr(node, "finalbody", []))
            elif isinstance(node, ast.With):
                calls = [item.context_expr for item in node.items if isinstance(item.context_expr, ast.Call)]
                within(node.body, "guarded" if any(last_name(call.func) == "suppress" for call in calls) else "always")
            elif not isinstance(node, ast.Expr | ast.Return):
                for field in ("body", "orelse", "cases"):
                    within(getattr(node, field, []), "guarded")

    def read_import(self, node: ast.Import | ast.ImportFrom, when: str, is_top: bool) -> None:
        source = []
        if isinstance(node, ast.ImportFrom):
            parents = self.package.split(".")
            source = parents[: max(0, len(parents) - node.level + 1)] if node.level else []
            source += [node.module] if node.module else []
        for alias in node.names:
            name = ".".join([*source, alias.name])
            root = name.partition(".")[0]
            # Test helpers are not shipped, so an import of one is of interest too.
            if root in self.roots or root.partition("_")[0] == "tests":
                self.imports.append({"name": name, "line": node.lineno, "when": when})
            if not is_top:
                continue
            if alias.name == "*":
                self.is_open = True
            elif alias.asname or source:
                self.names[alias.asname or alias.name] = name
            else:
                self.names[root] = root

    def read_assignment(self, node: ast.Assign | ast.AnnAssign) -> None:
        value = dotted(node.value) if node.value else None
        for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
            for one in target.elts if isinstance(target, ast.Tuple) else [target]:
                if isinstance(one, ast.Name):
                    self.define(one.id, value and self.resolve(value))

    def define(self, name: str, target: str | None = None) -> None:
        self.names[name] = target or f"{self.module}.{name}"

    def resolve(self, name: str) -> str:
        first, dot, rest = name.partition(".")
        return self.names.get(first, first) + dot + rest


def read_modules(items: list[Json], roots: list[str]) -> Iterator[Json]:
    for item in items:
        reader = ModuleReader(item["name"], f"/{item['file']}".endswith("/__init__.py"), set(roots))
        try:
            reader.read(ast.parse(read_source(item["file"])).body)
            yield reader.facts()
        except UNREADABLE as error:
            problem = {"line": 1, **problem_of(error)}
            yield {**ModuleReader(item["name"], False, set()).facts(), "isOpen": True, "problem": problem}


if __name__ == "__main__":
    serve(read_modules)
