"""Answers requests to check and to upload through twine. Uploads run side by side, and end in any order."""

from __future__ import annotations

import gc
import io
import json
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import twine_check

# No fewer than UPLOADS_AT_ONCE in src/pypi/transfer.ts.
THREADS = 8


@cache
def uploader() -> object:
    # requests and keyring take long to load, and checks need neither.
    from twine_upload import Uploader

    return Uploader()


def main() -> None:
    answers, sys.stdout = sys.stdout, io.StringIO()
    gc.set_threshold(100_000)
    twine_check.install()
    answering = threading.Lock()

    def serve(number: int, action: Callable[..., object], request: dict[str, Any]) -> None:
        try:
            answer = action(**request)
        except Exception as error:
            # A parser's message may quote a line of .pypirc, and so a password.
            is_safe = not type(error).__module__.startswith("configparser")
            answer = {"error": str(error) if is_safe else ".pypirc cannot be parsed; correct it"}
        with answering:
            print(json.dumps({"id": number, "answer": answer}), file=answers, flush=True)

    with ThreadPoolExecutor(THREADS) as threads:
        for request in map(json.loads, sys.stdin):
            number, name = request.pop("id"), request.pop("action")
            action = twine_check.check if name == "check" else getattr(uploader(), name)
            if name == "upload":
                threads.submit(serve, number, action, request)
            else:
                serve(number, action, request)
    # Spares the collection of all those modules on exit.
    gc.freeze()


if __name__ == "__main__":
    main()
