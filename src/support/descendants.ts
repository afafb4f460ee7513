import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

interface Running {
  pid: number;
  parent: number;
  name: string;
  /** Known only where there is a /proc. */
  session?: number;
}

/** Children inherit this variable, which tells them apart even after their parent has gone. */
export const RUN_MARK = `WAVECUT_RUN_${process.pid}_${Date.now()}`;

// gpg starts these on demand, and they go on serving the user.
const USERS_DAEMONS = new Set(['gpg-agent', 'dirmngr', 'keyboxd', 'scdaemon']);
const GRACE_MS = 2000;
const POLL_MS = 20;

/**
 * Ends every process that we started, and all that those started, and waits until they are gone.
 * A process group of their own would be simpler, but would cut them off from the terminal on which ssh and git ask.
 */
export function endDescendants(): void {
  const asked = new Set<number>();
  const started = Date.now();
  for (let left = descendants(asked); left.length > 0; left = descendants(asked)) {
    const waited = Date.now() - started;
    for (const pid of left) {
      // SIGTERM comes first, so that git can remove its lock files.
      if (waited > GRACE_MS) send(pid, 'SIGKILL');
      else if (!asked.has(pid)) send(pid, 'SIGTERM');
      asked.add(pid);
    }
    if (waited > 2 * GRACE_MS) return;
    // Blocking keeps the command from going on to its next step meanwhile.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
}

function descendants(known: ReadonlySet<number>): number[] {
  const all = (existsSync('/proc/self/stat') ? listFromProc() : listFromPs()).filter(
    ({ name }) => !USERS_DAEMONS.has(name),
  );
  const ourSession = all.find(({ pid }) => pid === process.pid)?.session;
  // An orphan with a session of its own is a daemon, such as ssh's shared connection, and is meant to stay.
  const isOurOrphan = ({ pid, session }: Running): boolean =>
    session !== undefined && session === ourSession && readProc(pid, 'environ').includes(`${RUN_MARK}=`);
  const found = new Set([process.pid, ...all.filter((one) => known.has(one.pid) || isOurOrphan(one)).map(pidOf)]);
  for (const pid of found) for (const child of all) if (child.parent === pid) found.add(child.pid);
  return [...found].slice(1);
}

function pidOf({ pid }: Running): number {
  return pid;
}

function listFromProc(): Running[] {
  const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return pids.flatMap((pid) => {
    const [, name = '', state = 'Z', parent, session] =
      /^\d+ \((.*)\) (\S) (\d+) \d+ (\d+) /s.exec(readProc(pid, 'stat')) ?? [];
    return state === 'Z' ? [] : [{ pid, name, parent: Number(parent), session: Number(session) }];
  });
}

function listFromPs(): Running[] {
  const ps = spawnSync('/bin/ps', ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'stat=', '-o', 'comm=']);
  return [...String(ps.stdout).matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(.*)$/gm)]
    .map(([, pid, parent, name = '']) => ({ pid: Number(pid), parent: Number(parent), name: path.basename(name) }))
    .filter(({ pid }) => pid !== ps.pid);
}

function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    // It has ended, or is another user's.
    return '';
  }
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended by itself.
  }
}
