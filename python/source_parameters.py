"""The parameters that a class or a function takes, with their types, defaults and descriptions."""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import griffe
from source_names import NOT_LITERAL, Code, body_of, literal, name_of

KIND = griffe.ParameterKind
FIELD_DECORATORS = re.compile(r"(dataclasses\.dataclass|attrs?\.(define|frozen|mutable|dataclass|s))$")
POSITIONAL = (KIND.positional_only, KIND.positional_or_keyword)


def class_parameters(code: Code, cls: griffe.Class, is_listed: Callable[[griffe.Class], bool]) -> list[dict[str, Any]]:
    """The nearest class's come first. One that a subclass fixes, or never passes on, is not `accepted`."""
    classes = code.lineage(cls)
    descriptions: dict[str, str] = {}
    for base in reversed(classes):
        descriptions |= described(base.members.get("__init__")) | described(base)

    found: dict[str, dict[str, Any]] = {}
    passes_on = True
    fixed: set[str] = set()
    positions = 0
    for base in classes:
        init = base.members.get("__init__")
        parameters = list(init.parameters)[1:] if isinstance(init, griffe.Function) else generated_parameters(base)
        if parameters is None:
            continue
        fixed |= {one.name for one in [one for one in parameters if one.kind in POSITIONAL][:positions]}
        for parameter in filter(is_public, parameters):
            if parameter.name not in found and is_listed(base):
                accepted = passes_on and parameter.name not in fixed
                found[parameter.name] = entry(code, base, parameter, descriptions, accepted)
        if isinstance(init, griffe.Function):
            passes_on &= any(one.kind is KIND.var_keyword for one in parameters)
            keywords, positions = passed_upwards(init)
            fixed |= keywords
    return list(found.values())


def function_parameters(code: Code, function: griffe.Function) -> list[dict[str, Any]]:
    return [entry(code, function, one, described(function), True) for one in filter(is_public, function.parameters)]


def is_public(parameter: griffe.Parameter) -> bool:
    return not parameter.name.startswith("_") and parameter.kind not in (KIND.var_keyword, KIND.var_positional)


@cache
def passed_upwards(init: griffe.Function) -> tuple[set[str], int]:
    """The keywords, and the number of positional arguments, that a constructor gives to the next one."""
    keywords: set[str] = set()
    mentioned: set[object] = set()
    positions = 0
    for node in (node for statement in body_of(init) for node in ast.walk(statement)):
        if isinstance(node, ast.Constant):
            mentioned.add(node.value)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr == "__init__":
            keywords |= {keyword.arg for keyword in node.keywords if keyword.arg}
            plain = [one for one in node.args if not isinstance(one, ast.Starred) and ast.unparse(one) != "self"]
            positions = len(plain)
    # `kwargs.pop("name")` lets a caller give that name after all.
    return keywords - mentioned, positions


def generated_parameters(cls: griffe.Class) -> list[griffe.Parameter] | None:
    """The fields of a dataclass or an attrs class."""
    if not any(FIELD_DECORATORS.match(decorator.callable_path) for decorator in cls.decorators):
        return None
    parameters = []
    for member in cls.members.values():
        if not isinstance(member, griffe.Attribute) or member.annotation is None:
            continue
        default = member.value
        if isinstance(default, griffe.ExprCall) and str(default.function).rpartition(".")[2] in ("field", "ib"):
            options = {one.name: one.value for one in default.arguments if isinstance(one, griffe.ExprKeyword)}
            if options.get("init") == "False":
                continue
            factory = options.get("default_factory") or options.get("factory")
            default = f"{factory}()" if factory else options.get("default")
        if "instance-attribute" in member.labels:
            kind = KIND.positional_or_keyword
            parameters.append(griffe.Parameter(member.name, annotation=member.annotation, default=default, kind=kind))
    return parameters


def entry(
    code: Code, owner: griffe.Object, parameter: griffe.Parameter, descriptions: dict[str, str], accepted: bool
) -> dict[str, Any]:
    written = None if parameter.default is None else str(parameter.default)
    name = None if isinstance(parameter.default, griffe.ExprSubscript) else name_of(parameter.default)
    value = code.constant(owner, name) if name else literal(written)
    is_plain = value is not NOT_LITERAL and is_json(value)
    return {
        "name": parameter.name,
        "type": None if parameter.annotation is None else str(parameter.annotation),
        "default": value if is_plain else written,
        "required": written is None,
        "origin": owner.path,
        "description": descriptions.get(parameter.name),
        "default_source": repr(value) if is_plain else written,
        "accepted": accepted,
    }


def is_json(value: Any) -> bool:
    try:
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return False
    return True


def described(owner: griffe.Object | griffe.Alias | None) -> dict[str, str]:
    return parameter_descriptions(owner.docstring.value) if isinstance(owner, griffe.Object) and owner.docstring else {}


@cache
def parameter_descriptions(text: str) -> dict[str, str]:
    # Without a summary above them, the parsers take the first section for one.
    docstring = griffe.Docstring(f"Summary.\n\n{text}")
    if ":param" in text:
        sections = griffe.parse_sphinx(docstring, warnings=False)
    elif re.search(r"^Parameters\n-{3,}", text, re.MULTILINE):
        sections = griffe.parse_numpy(docstring, warnings=False)
    else:
        sections = griffe.parse_google(docstring, warnings=False)
    return {
        parameter.name: " ".join(re.split(r"(?:^|\s)\.\. [\w-]+::", parameter.description)[0].split())
        for section in sections
        if isinstance(section, griffe.DocstringSectionParameters | griffe.DocstringSectionOtherParameters)
        for parameter in section.value
        if parameter.description.strip()
    }
