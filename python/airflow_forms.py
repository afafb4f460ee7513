"""For Airflow only: source_definitions.py, plus each hook's connection form in the shape that provider.yaml has."""

from __future__ import annotations

import ast
import json
from functools import partial
from typing import Any

import griffe
from source_definitions import read_packages
from source_files import serve
from source_names import KEPT_METHODS, NOT_LITERAL, Code, body_of, literal
from source_parameters import is_json

BEHAVIOUR, WIDGETS = "get_ui_field_behaviour", "get_connection_form_widgets"
FIELD_TYPES = {"BooleanField": "boolean", "IntegerField": "integer", "FloatField": "number", "DecimalField": "number"}
TRANSLATORS = {"lazy_gettext", "gettext", "_"}


def connection_form(code: Code, hook: griffe.Class) -> dict[str, Any]:
    behaviour = returned_items(code, hook, BEHAVIOUR)
    widgets = returned_items(code, hook, WIDGETS)
    default_id = code.constant(hook, f"{hook.name}.default_conn_name")
    return {
        "default-id": default_id if isinstance(default_id, str) else None,
        "ui-field-behaviour": {key.replace("_", "-"): evaluate(*item) for key, item in behaviour.items()},
        "conn-fields": {
            key: field_of(node, code, owner) for key, (node, _, owner) in widgets.items() if isinstance(node, ast.Call)
        },
    }


def returned_items(code: Code, hook: griffe.Class, method: str) -> dict[str, tuple[ast.expr, Code, griffe.Class]]:
    """The items of the dictionary that a method builds. As in Airflow, a method that is only inherited has none."""
    items: dict[str, tuple[ast.expr, Code, griffe.Class]] = {}
    for statement in body_of(hook.members.get(method)):
        if any(isinstance(node, ast.Attribute) and node.attr == method for node in ast.walk(statement)):
            parents = [base for base in code.lineage(hook)[1:] if method in base.members]
            items |= returned_items(code, parents[0], method) if parents else {}
        value = getattr(statement, "value", None)
        if isinstance(value, ast.Call) and called(value) == "update" and value.args:
            value = value.args[0]
        pairs: list[tuple[ast.expr | None, ast.expr]] = []
        if isinstance(statement, ast.Assign) and isinstance(target := statement.targets[0], ast.Subscript):
            pairs = [(target.slice, statement.value)] if isinstance(target.value, ast.Name) else []
        elif isinstance(value, ast.Dict):
            pairs = list(zip(value.keys, value.values, strict=True))
        for key, node in pairs:
            if isinstance(name := evaluate(key, code, hook), str):
                items[name] = (node, code, hook)
    return items


def field_of(call: ast.Call, code: Code, hook: griffe.Class) -> dict[str, Any]:
    options = {keyword.arg: keyword.value for keyword in call.keywords}
    schema: dict[str, Any] = {
        "type": [FIELD_TYPES.get(called(call), "string"), "null"],
        "default": evaluate(options.get("default"), code, hook),
    }
    if "Password" in called(call) or ("widget" in options and "Password" in ast.unparse(options["widget"])):
        schema["format"] = "password"
    if isinstance(choices := evaluate(options.get("choices"), code, hook), list):
        schema["enum"] = [choice[0] if isinstance(choice, list) and choice else choice for choice in choices]
    for validator in getattr(options.get("validators"), "elts", []):
        if not isinstance(validator, ast.Call):
            continue
        limits = {keyword.arg: evaluate(keyword.value, code, hook) for keyword in validator.keywords}
        if called(validator) == "NumberRange":
            schema |= {"minimum": limits.get("min"), "maximum": limits.get("max")}
        elif called(validator) in ("AnyOf", "any_of"):
            schema["enum"] = evaluate(validator.args[0], code, hook) if validator.args else limits.get("values")
    return {
        "label": evaluate(call.args[0] if call.args else options.get("label"), code, hook),
        "description": evaluate(options.get("description"), code, hook),
        "schema": schema,
    }


def called(call: ast.Call) -> str:
    return ast.unparse(call.func).rpartition(".")[2]


def evaluate(node: ast.expr | None, code: Code, hook: griffe.Class) -> Any:
    """An expression's value as far as reading tells it, and None for the rest."""
    if isinstance(node, ast.Dict):
        keys = [evaluate(key, code, hook) for key in node.keys]
        pairs = zip(keys, node.values, strict=True)
        return {key: evaluate(value, code, hook) for key, value in pairs if isinstance(key, str)}
    if isinstance(node, ast.List | ast.Tuple | ast.Set):
        return [evaluate(item, code, hook) for item in node.elts]
    if isinstance(node, ast.Call) and node.args and called(node) in (*TRANSLATORS, "dumps"):
        value = evaluate(node.args[0], code, hook)
        return json.dumps(value, indent=2) if called(node) == "dumps" and value is not None else value
    if isinstance(node, ast.Name | ast.Attribute):
        value = code.constant(hook, ast.unparse(node).removeprefix("cls."))
    else:
        value = literal(node)
    return value if value is not NOT_LITERAL and is_json(value) else None


if __name__ == "__main__":
    KEPT_METHODS.update([BEHAVIOUR, WIDGETS])
    serve(partial(read_packages, inspect=connection_form))
