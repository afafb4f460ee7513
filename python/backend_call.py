"""Calls hooks of PEP 517 in the current folder, and writes what each returns as JSON to a file with its name."""

import gc
import importlib
import json
import os
import sys
from collections.abc import Callable
from functools import reduce

import gzip_level


def call(backend: object, hook: str, arguments: list[str], answers: str) -> None:
    is_left_out = hook.startswith("get_requires") and not hasattr(backend, hook)
    text = json.dumps([] if is_left_out else getattr(backend, hook)(*arguments))
    with open(os.path.join(answers, hook), "w") as file:
        file.write(text)


def succeeds_in_fork(action: Callable[[], None]) -> bool:
    """Backends keep state between calls. A fork keeps that apart, and need not import the backend again."""
    sys.stdout.flush()
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    status = 1
    try:
        action()
        status = 0
    except SystemExit as error:
        print(error.code, file=sys.stderr)
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
        # A normal exit would clean up what the parent still needs.
        os._exit(status)


def main() -> None:
    # A backend says what is wrong in its last line, which a long traceback would bury.
    sys.tracebacklimit = 2
    name, search_path, query, hook, arguments, answers = json.loads(sys.argv.pop())
    gzip_level.pin_where_needed()
    # Our own scripts must not hide a module of the backend or the package.
    sys.path[:1] = [os.path.abspath(folder) for folder in search_path]
    module, _, attributes = name.partition(":")
    gc.set_threshold(100_000)
    backend = reduce(getattr, filter(None, attributes.split(".")), importlib.import_module(module))
    gc.freeze()
    if query:
        if not succeeds_in_fork(lambda: call(backend, query, [], answers)):
            sys.exit(1)
        with open(os.path.join(answers, query)) as needs:
            # Then the build must wait for another environment.
            if json.load(needs):
                return
        importlib.invalidate_caches()
    call(backend, hook, arguments, answers)


if __name__ == "__main__":
    main()
