"""Runs a command with a time limit: `time_limit.py SECONDS COMMAND...`. No process that it starts outlives it."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile


def main() -> int:
    seconds, *command = sys.argv[1:]
    # A daemon that inherited our pipes would keep the caller waiting, so the command writes to files.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        child = subprocess.Popen(command, stdout=output, stderr=errors, preexec_fn=os.setpgrp)
        try:
            status = child.wait(float(seconds))
        except subprocess.TimeoutExpired:
            status = None
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
        for file, stream in ((output, sys.stdout), (errors, sys.stderr)):
            file.seek(0)
            stream.buffer.write(file.read())
    if status is None:
        print(f"It timed out after {seconds} seconds.", file=sys.stderr)
    return 1 if status is None else status


if __name__ == "__main__":
    sys.exit(main())
