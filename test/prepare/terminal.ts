import { BINARY, execute } from '../support/cli.js';

// Python lends a terminal, and presses each key once its question is shown.
const TERMINAL = `import os, pty, sys
pid, terminal = pty.fork()
if pid == 0:
    os.execv(sys.argv[2], sys.argv[2:])
keys, seen, asked = sys.argv[1], b"", 0
try:
    while chunk := os.read(terminal, 4096):
        seen += chunk
        if seen.count(b"(q)uit") + seen.count(b"Space goes on") > asked:
            os.write(terminal, keys[asked].encode())
            asked += 1
except OSError:
    pass
sys.stdout.buffer.write(seen)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;
export const onTerminal = (repo, keys, args) =>
  execute('python3', ['-c', TERMINAL, keys, process.execPath, BINARY, ...args], { cwd: repo.root });
