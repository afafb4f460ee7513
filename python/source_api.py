"""Lists what a package's public API has lost between two commits or two wheels. The code is parsed, never imported."""

from __future__ import annotations

import ast
from collections.abc import Iterator

import griffe
from source_files import UNREADABLE, Json, read_source, serve
from source_names import Code

Member = griffe.Object | griffe.Alias
# Every module has these for its own use.
PLUMBING = {"log", "logger"}
VARIADIC = (griffe.ParameterKind.var_positional, griffe.ParameterKind.var_keyword)


def is_public(member: Member, parent: griffe.Object, used: set[str]) -> bool:
    if isinstance(parent, griffe.Module) and parent.exports is not None:
        return member.name in parent.exports
    if member.name.startswith("_"):
        return member.name == "__init__"
    if isinstance(member, griffe.Alias):
        # An import is part of the API where a package gathers its own names, or a module has no other use for it.
        gathers = isinstance(parent, griffe.Module) and parent.is_init_module
        is_own = member.target_path.partition(".")[0] == parent.path.partition(".")[0]
        is_passed_on = is_own and member.name not in used
        return member.runtime and (is_passed_on or (gathers and member.target_path.startswith(f"{parent.path}.")))
    is_set_on_self = isinstance(member, griffe.Attribute) and member.labels == {"instance-attribute"}
    return member.runtime and member.name not in PLUMBING and not is_set_on_self


def losses(old: griffe.Object, new: griffe.Object, after: Code, shown: str, used: set[str]) -> Iterator[str]:
    """Compares the members of a module or class. `used` has the names that the old module's code refers to."""
    is_open = any(name == "__getattr__" or name.endswith("*") for name in new.members)
    lineage = after.lineage(new) if isinstance(new, griffe.Class) else [new]
    for name, member in old.members.items():
        if not is_public(member, old, used):
            continue
        label = f"{shown}.{name}".lstrip(".")
        definitions = [owner.members[name] for owner in lineage if name in owner.members]
        if not definitions:
            if not is_open and name != "__init__" and f"{new.path}.{name}" not in after.files:
                yield f"{label} was removed"
            continue
        current = next(after.resolve(first.target_path)) if isinstance(first := definitions[0], griffe.Alias) else first
        if isinstance(member, griffe.Class) and isinstance(current, griffe.Class):
            yield from losses(member, current, after, label, used)
        elif isinstance(member, griffe.Function) and isinstance(current, griffe.Function):
            overridden = [one for one in definitions[1:] if isinstance(one, griffe.Function)]
            yield from parameter_losses(member, current, overridden, label.removesuffix(".__init__"))


def parameter_losses(
    old: griffe.Function, new: griffe.Function, overridden: list[griffe.Function], label: str
) -> Iterator[str]:
    # **kwargs keeps a parameter alive only if a base class takes it.
    passes_on = any(parameter.kind == griffe.ParameterKind.var_keyword for parameter in new.parameters)
    takers = [new, *overridden] if passes_on else [new]
    for parameter in old.parameters:
        if is_named(parameter) and not any(parameter.name in taker.parameters for taker in takers):
            yield f"{label} lost the parameter {parameter.name}"
    passed_on = any(parameter.kind in VARIADIC for parameter in old.parameters)
    for parameter in new.parameters:
        if is_named(parameter) and parameter.required:
            # A parameter that went through **kwargs before may have been required all along.
            is_new = parameter.name not in old.parameters
            was_optional = not any(parameter.name in base.parameters for base in overridden if passed_on)
            if was_optional if is_new else not old.parameters[parameter.name].required:
                yield f"{label} now requires the parameter {parameter.name}"


def is_named(parameter: griffe.Parameter) -> bool:
    return parameter.kind not in VARIADIC and parameter.name not in ("self", "cls") and parameter.name[0] != "_"


def compare(package: str, modules: list[str], before: Code, after: Code) -> Iterator[str]:
    for name in modules:
        inner = name.removeprefix(package).lstrip(".")
        if not all(part.isidentifier() and part[0] != "_" for part in inner.split(".") if inner):
            continue
        try:
            if name not in after.files:
                yield f"the module {inner or package} was removed"
                continue
            source = read_source(before.files[name], before.commit)
            if source != read_source(after.files[name], after.commit):
                old, new = before.scope(name).module, after.scope(name).module
                used = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
                yield from losses(old, new, after, inner, used) if old is not None and new is not None else []
        except UNREADABLE as error:
            yield f"{inner or package} could not be compared: {error}"


def compare_all(items: list[Json], files: dict[str, str] | None = None, commit: str = "") -> Iterator[list[str]]:
    """Each item is compared with the code in its own `after`, or else with the commit that all share."""
    shared = Code(files or {}, commit)
    for item in items:
        after = Code(**item["after"]) if "after" in item else shared
        yield list(compare(item["package"], list(item["files"]), Code(item["files"], item["commit"]), after))


if __name__ == "__main__":
    serve(compare_all)
