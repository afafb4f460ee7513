"""Calls one hook of PEP 517 in the current folder, and writes what it returns to a file as JSON."""

import importlib
import json
import os
import sys
from functools import reduce
from pathlib import Path

import gzip_level


def main() -> None:
    # A backend says what is wrong in its last line, which a long traceback would bury.
    sys.tracebacklimit = 2
    name, search_path, hook, arguments, answer = json.loads(sys.argv.pop())
    gzip_level.pin_where_needed()
    # Our own scripts must not hide a module of the backend or the package.
    sys.path[:1] = [os.path.abspath(folder) for folder in search_path]
    module, _, attributes = name.partition(":")
    backend = reduce(getattr, filter(None, attributes.split(".")), importlib.import_module(module))
    is_left_out = hook.startswith("get_requires") and not hasattr(backend, hook)
    Path(answer).write_text(json.dumps([] if is_left_out else getattr(backend, hook)(*arguments)))


if __name__ == "__main__":
    main()
