"""Renders a repository's Jinja templates in the sandbox, and formats those that give Python."""

from __future__ import annotations

import ast
import io
import json
import sys
import tokenize
import traceback
from functools import cache
from typing import Any

import jinja2
import jinja2.sandbox
import yaml


def outline(source: str) -> tuple[str, list[str]] | None:
    """What a formatter leaves as it is: the syntax tree, and the comments."""
    try:
        tokens = tokenize.generate_tokens(io.StringIO(source).readline)
        return ast.dump(ast.parse(source)), [one.string.rstrip() for one in tokens if one.type == tokenize.COMMENT]
    except (SyntaxError, ValueError):
        return None


def formatted(source: str, current: str | None, line_length: int) -> str:
    # A file that differs only in layout stays. That is quick, and holds whichever black the repository has.
    wanted = outline(source)
    if wanted and current is not None and wanted == outline(current):
        return current
    import black

    return str(black.format_str(source, mode=black.Mode(line_length=line_length)))


def main() -> None:
    request = json.load(sys.stdin)
    loader = jinja2.DictLoader(request["templates"])

    @cache
    def environment(escapes: bool, trims: bool) -> jinja2.Environment:
        return jinja2.sandbox.ImmutableSandboxedEnvironment(
            loader=loader,
            undefined=jinja2.StrictUndefined,
            autoescape=escapes,
            lstrip_blocks=trims,
            trim_blocks=trims,
            keep_trailing_newline=True,
        )

    def render(job: dict[str, Any]) -> str:
        values = job["values"]
        for name, (document, keys) in job["yaml"].items():
            data = yaml.load(document, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
            values[name] = {key: value for key, value in data.items() if key in keys}
        text = str(environment(job["escapes"], job["trims"]).get_template(job["template"]).render(values))
        return formatted(text, job.get("current"), job["lineLength"]) if job.get("lineLength") else text

    def answer(job: dict[str, Any]) -> dict[str, Any]:
        try:
            return {"text": render(job)}
        except jinja2.UndefinedError as error:
            return {"unknown": str(error)}
        except Exception as error:
            frames = [one for one in traceback.extract_tb(error.__traceback__) if one.filename == "<template>"]
            line = getattr(error, "lineno", None) or (frames[-1].lineno if frames else None)
            return {"problem": str(error).partition("\n")[0] or type(error).__name__, "line": line}

    json.dump([answer(job) for job in request["jobs"]], sys.stdout)


if __name__ == "__main__":
    main()
