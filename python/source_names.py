"""Reads a repository's modules with griffe, one at a time, and follows names between them. Nothing is imported."""

from __future__ import annotations

import ast
import importlib.util
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import griffe
from source_files import UNREADABLE, Json, problem_of, read_source

Definition = griffe.Class | griffe.Function | griffe.Attribute
# A class of the repository, or the import path of one that is defined elsewhere.
Base = griffe.Class | str

MAX_HOPS = 20
NOT_LITERAL = object()
# The bodies of other methods are not kept, to save memory.
KEPT_METHODS = {"__init__"}


@dataclass
class Binding:
    target: Definition | griffe.Alias
    line: int
    conditional: bool


@dataclass
class Scope:
    """A module's names. griffe keeps each name's last binding, but `try` and `if` put the usual one first."""

    module: griffe.Module | None = None
    bindings: dict[str, list[Binding]] = field(default_factory=dict)
    wildcards: list[str] = field(default_factory=list)


class Recorder(griffe.Extension):
    def __init__(self, scope: Scope) -> None:
        super().__init__()
        self.scope = scope
        self.class_values: dict[str, str | griffe.Expr | None] = {}

    def on_instance(self, *, node: Any, obj: griffe.Object, **kwargs: Any) -> None:
        if isinstance(obj, griffe.Function) and obj.name in KEPT_METHODS:
            obj.extra["wavecut"]["body"] = node.body
        if isinstance(obj, griffe.Class):
            obj.extra["wavecut"]["line"] = node.lineno
        if isinstance(obj, griffe.Attribute) and isinstance(obj.parent, griffe.Class):
            # griffe lets `self.name = ...` in the constructor replace the value in the class's body.
            obj.extra["wavecut"]["class value"] = self.class_values.setdefault(obj.path, obj.value)
        if isinstance(obj, Definition):
            self.bind(node, obj)

    def on_alias_instance(self, *, node: Any, alias: griffe.Alias, **kwargs: Any) -> None:
        if alias.name.endswith("/*"):
            self.scope.wildcards.append(alias.target_path)
        else:
            self.bind(node, alias)

    def bind(self, node: Any, target: Definition | griffe.Alias) -> None:
        if isinstance(target.parent, griffe.Module):
            binding = Binding(target, node.lineno, conditional=not isinstance(node.parent, ast.Module))
            self.scope.bindings.setdefault(target.name, []).append(binding)


@dataclass
class Code:
    """The modules of a commit, or else of the working tree. Each is parsed when it is first asked for."""

    files: dict[str, str]
    commit: str | None
    # Where unreadable files are noted, which then count as empty. Without it they raise.
    problems: list[Json] | None = None
    scopes: dict[str, Scope] = field(default_factory=dict)
    orders: dict[int, list[Base]] = field(default_factory=dict)

    def scope(self, module: str) -> Scope:
        if module not in self.scopes:
            self.scopes[module] = self.visit(module, self.files[module])
        return self.scopes[module]

    def visit(self, module: str, file: str) -> Scope:
        scope = Scope()
        *packages, name = module.split(".")
        parent = None
        for package in packages:
            parent = griffe.Module(package, parent=parent, filepath=Path("__init__.py"))
        try:
            text = importlib.util.decode_source(read_source(file, self.commit))
            extensions = griffe.Extensions(Recorder(scope))
            scope.module = griffe.visit(name, Path(file), text, parent=parent, extensions=extensions)
        except UNREADABLE as error:
            if self.problems is None:
                self.orders.clear()
                raise
            self.problems.append({"file": file, **problem_of(error)})
            return Scope()
        return scope

    def classes_of(self, module: str) -> Iterator[griffe.Class]:
        for name in list(self.scope(module).bindings):
            # A class that stands in for a failed import is not the one that users get.
            first = self.live_bindings(module, name, math.inf)[0].target
            if isinstance(first, griffe.Class):
                yield first

    def live_bindings(self, module: str, name: str, before: float) -> list[Binding]:
        bindings = [binding for binding in self.scope(module).bindings.get(name, []) if binding.line < before]
        certain = [index for index, binding in enumerate(bindings) if not binding.conditional]
        return bindings[certain[-1] :] if certain else bindings

    def resolve(self, path: str, hops: int = 0) -> Iterator[Definition | str]:
        """What an import path may stand for, the likeliest first."""
        parts = path.split(".")
        for length in range(len(parts) - 1, 0, -1):
            module = ".".join(parts[:length])
            if module in self.files:
                found = list(self.lookup(module, ".".join(parts[length:]), math.inf, hops))
                yield from found or [path]
                return
        yield path

    def lookup(self, module: str, dotted: str, before: float = math.inf, hops: int = 0) -> Iterator[Definition | str]:
        """What a name, as written in a module above some line, may stand for."""
        if hops > MAX_HOPS:
            return
        name, dot, rest = dotted.partition(".")
        bindings = self.live_bindings(module, name, before)
        for binding in bindings:
            target = binding.target
            if isinstance(target, griffe.Alias):
                yield from self.resolve(target.target_path + dot + rest, hops + 1)
            elif isinstance(target, griffe.Attribute) and (other := name_of(target.value)):
                yield from self.lookup(module, other + dot + rest, binding.line, hops + 1)
            elif not rest:
                yield target
            elif isinstance(member := target.members.get(rest), Definition):
                yield member
        if not bindings:
            for source in self.lazy_sources(module, name):
                yield from self.resolve(f"{source}.{dotted}", hops + 1)
            for source in self.scope(module).wildcards:
                if source in self.files and source != module:
                    yield from self.lookup(source, dotted, math.inf, hops + 4)

    def lazy_sources(self, module: str, name: str) -> list[str]:
        """A module with `__getattr__` often has a table from names to the modules that they come from."""
        bindings = self.scope(module).bindings
        if "__getattr__" not in bindings:
            return []
        for candidates in bindings.values():
            target = candidates[0].target
            table = literal(target.value) if isinstance(target, griffe.Attribute) else None
            if isinstance(table, dict) and name in table:
                sources = table[name] if isinstance(table[name], tuple | list) else [table[name]]
                return [module + one if one.startswith(".") else one for one in sources if isinstance(one, str)]
        return []

    def constant(self, owner: griffe.Object, dotted: str) -> Any:
        """The literal that a name has in a class's body or in its module."""
        holder, _, name = dotted.rpartition(".")
        cls = next(self.lookup(owner.module.path, holder), None) if holder else owner
        classes = self.lineage(cls) if isinstance(cls, griffe.Class) else []
        members = [base.members.get(name) for base in (classes if holder else classes[:1])]
        attributes = [one for one in members if isinstance(one, griffe.Attribute) and "class-attribute" in one.labels]
        found = attributes[0] if attributes else next(self.lookup(owner.module.path, dotted), None)
        if not isinstance(found, griffe.Attribute):
            return NOT_LITERAL
        # An enum's member is better known by its name.
        if isinstance(found.parent, griffe.Class) and any("Enum" in str(base) for base in found.parent.bases):
            return NOT_LITERAL
        return literal(found.extra["wavecut"].get("class value", found.value))

    def bases(self, cls: griffe.Class) -> list[Base]:
        names = filter(None, map(name_of, cls.bases))
        return [
            next(
                (found for found in self.lookup(cls.module.path, name, cls.lineno or 0) if isinstance(found, Base)),
                name,
            )
            for name in names
            if name != "object"
        ]

    def lineage(self, cls: griffe.Class) -> list[griffe.Class]:
        """A class and those of its bases that the repository holds, nearest first."""
        return [base for base in self.mro(cls) if isinstance(base, griffe.Class)]

    def mro(self, cls: Base) -> list[Base]:
        if isinstance(cls, str):
            return [cls]
        if id(cls) not in self.orders:
            # Until the real order is known, this ends any cycle of bases.
            self.orders[id(cls)] = [cls]
            bases = self.bases(cls)
            orders = [self.mro(base) for base in bases]
            try:
                merged = griffe.c3linear_merge(*orders, bases)
            except ValueError:
                merged = list(dict.fromkeys(base for order in orders for base in order))
            self.orders[id(cls)] = [cls, *(base for base in merged if base is not cls)]
        return self.orders[id(cls)]


def name_of(expression: str | griffe.Expr | None) -> str | None:
    """`a.B` for the expressions `a.B` and `a.B[T]`."""
    if isinstance(expression, griffe.ExprSubscript):
        return name_of(expression.left)
    return str(expression) if isinstance(expression, griffe.ExprName | griffe.ExprAttribute) else None


def literal(expression: str | griffe.Expr | ast.expr | None) -> Any:
    try:
        return ast.literal_eval(expression if isinstance(expression, ast.expr) else str(expression or ""))
    except (*UNREADABLE, TypeError):
        return NOT_LITERAL


def body_of(function: griffe.Object | griffe.Alias | None) -> list[ast.stmt]:
    return function.extra["wavecut"].get("body", []) if isinstance(function, griffe.Function) else []
