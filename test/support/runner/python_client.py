"""Has python_server.py run a command in its place, and ends as the command did. It imports only what is quick."""

import _socket
import marshal
import os
import sys
import zlib

folder, owner, *command = sys.argv[1:]
at = next(at for at, word in enumerate(command) if word.endswith(".py"))
interpreter, argv = command[:at], command[at:]
# What Python reads only when it starts.
settings = {} if "-E" in interpreter else {key: value for key, value in os.environ.items() if key.startswith("PYTHON")}
address = f"{folder}/{zlib.crc32(repr((interpreter, settings)).encode()):x}"


def start_server():
    """Only the first client to get here does so. The server must not become a child of the command."""
    try:
        os.mkdir(f"{address}.started")
    except FileExistsError:
        return
    if os.fork() == 0:
        if os.fork() == 0:
            os.chdir("/")
            for number in range(3):
                os.dup2(os.open(os.devnull, os.O_RDWR), number)
            script = os.path.join(os.path.dirname(__file__), "python_server.py")
            os.execve(command[0], [*interpreter, script, address, owner, os.path.dirname(argv[0])], settings)
        os._exit(0)
    os.wait()


server = _socket.socket(_socket.AF_UNIX)
if server.connect_ex(address) != 0:
    start_server()
    os.execv(command[0], command)
streams = b"".join(number.to_bytes(4, sys.byteorder) for number in range(3))
server.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, streams)])
server.sendall(marshal.dumps((argv, os.getcwd(), dict(os.environ))))
server.shutdown(_socket.SHUT_WR)
status = int(server.recv(16))
if status < 0:
    os.kill(os.getpid(), -status)
os._exit(status)
