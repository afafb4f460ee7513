"""Imports the libraries of wavecut's Python scripts once, and runs each script in a fork of itself.

The fork takes over the streams, arguments, folder and environment of python_client.py. wavecut's own modules are
imported only there, so each script starts with new state.
"""

import atexit
import contextlib
import gc
import importlib
import marshal
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import time
from importlib.machinery import SourceFileLoader
from pathlib import Path

# An environment has only some of these. None of them is patched by a script before it is imported.
LIBRARIES = """
    argparse ast concurrent.futures.process concurrent.futures.thread csv email.headerregistry email.policy glob gzip
    hashlib json logging pkgutil shlex shutil tarfile tempfile tomllib typing zipfile
    twine.auth twine.cli twine.package twine.repository twine.settings
    docutils.core docutils.parsers.rst docutils.readers.standalone docutils.writers.html5_polyglot nh3
    email_validator trove_classifiers black griffe jinja2.sandbox yaml
"""


def preload(scripts):
    for name in LIBRARIES.split():
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    compiled = {str(file): compile(file.read_bytes(), file, "exec") for file in Path(scripts).glob("*.py")}
    get_code = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: compiled.get(loader.path) or get_code(loader, name)
    gc.freeze()


def fork_backends_too(client):
    """A build worker starts backend_call.py itself. As in warm-python.js, a test's own interpreter starts as usual."""
    call = subprocess.call

    def call_through_client(command, **options):
        is_backend = any(str(word).endswith("/backend_call.py") for word in command)
        if is_backend and not command[0].startswith(os.environ["WAVECUT_TEST_SCRATCH"]):
            command = [command[0], "-I", "-S", *client, *command]
        return call(command, **options)

    subprocess.call = call_through_client


def run_script(streams, argv, folder, environment):
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    time.tzset()
    sys.argv, sys.path[0] = argv, os.path.dirname(argv[0])
    status = 1
    try:
        runpy.run_path(argv[0], run_name="__main__")
        status = 0
    except SystemExit as error:
        status = error.code or 0
    except BaseException:
        sys.excepthook(*sys.exc_info())
    atexit._run_exitfuncs()
    # Taking the preloaded modules apart would cost more than most scripts do.
    for stream in (sys.__stdout__, sys.__stderr__):
        with contextlib.suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)


def serve(client):
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    streams = socket.recv_fds(client, 1, 3)[1]
    request = marshal.loads(client.makefile("rb").read())
    worker = os.fork()
    if worker == 0:
        client.close()
        run_script(streams, *request)
    client.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1]))


def is_needed(address, owner):
    try:
        os.kill(int(owner), 0)
    except ProcessLookupError:
        return False
    return os.path.exists(address)


def main(address, owner, scripts):
    fork_backends_too([str(Path(__file__).with_name("python_client.py")), os.path.dirname(address), owner])
    preload(scripts)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    server = socket.create_server(address, family=socket.AF_UNIX)
    while is_needed(address, owner):
        if not select.select([server], [], [], 1)[0]:
            continue
        with server.accept()[0] as client:
            if os.fork() == 0:
                try:
                    server.close()
                    serve(client)
                finally:
                    os._exit(0)


main(*sys.argv[1:])
