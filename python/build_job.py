"""What a build is asked for, and how it asks back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, TypedDict


class Imitation(TypedDict):
    """See src/build/recipes.ts."""

    repacks: bool
    isWheelFromTree: bool
    isAlone: bool
    tag: str | None


class Submodule(TypedDict, total=False):
    """See src/build/submodules.ts."""

    path: str
    name: str
    commit: str
    gitDir: str
    problem: str


class Job(TypedDict):
    """See BuildJob in src/build/job.ts."""

    recipe: Literal["standard", "export"]
    commit: str
    dir: str
    code: list[str]
    epoch: int
    python: str
    backend: str
    backendPath: list[str]
    kinds: list[str]
    edits: dict[str, str]
    hidden: list[str]
    tagVersion: str | None
    imitation: Imitation | None
    submodules: list[Submodule]
    before: list[list[str]]
    assetsToMake: list[str] | None
    hasAssetStep: bool
    hasAllRequirements: bool
    out: str


# Puts a question to wavecut in the middle of a job. See Question in src/build/job.ts.
Ask = Callable[[dict[str, object]], Any]


class BuildError(Exception):
    """Its message is fit to be shown as it is."""


class UnsoundError(BuildError):
    """What the backend made must not go out, by whichever recipe."""


def is_inside(file: str, folder: str) -> bool:
    return folder == "." or file.startswith(f"{folder}/")
