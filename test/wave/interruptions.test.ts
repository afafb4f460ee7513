import { rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { succeeds } from '../support/cli.js';
import { CUT, DATE, installHook, makeWorld, RELEASE } from '../support/world.js';

/** The state with what is peculiar to one world left out: its commit, whose config names its ports. */
function comparable(world) {
  const { tags, ...rest } = world.state();
  const head = world.repo.git('rev-parse', 'HEAD');
  return {
    ...rest,
    tags: Object.entries(tags).map(([name, commit]) => [name, commit === head]),
    local: world.repo.git('tag'),
    uploads: world.index.accepted.slice(),
  };
}

let clean;
function cleanRun() {
  return (clean ??= (async () => {
    const world = await makeWorld();
    await succeeds(world.run(CUT));
    const cut = comparable(world);
    await succeeds(world.run(RELEASE));
    return { cut, release: comparable(world) };
  })());
}

describe('after being killed', () => {
  // Each run is killed as soon as it has had one effect, so every state between two effects is started from once.
  it('reaches the end state of a clean run, from between any two effects', async () => {
    const world = await makeWorld();
    const die = 'echo $effect >> $shims/deaths; kill -KILL 0';
    const once = `[ -e $shims/$effect-$PHASE ] || { touch $shims/$effect-$PHASE; ${die}; }`;
    const after = (cases) => `$real "$@" || exit\ncase "$*" in\n${cases}\nesac`;
    world.shim('svnmucc', after(`*) effect=commit; ${die};;`));
    world.shim('gpg', after(`*--detach-sign*) effect=signature; ${once};;`));
    world.shim(
      'git',
      after(
        `*mktag*) effect=tag-object; ${once};;\n*update-ref*) effect=local-tags; ${die};;\n*--dry-run*) ;;\n*" push "*) effect=push; ${die};;`,
      ),
    );

    for (const [phase, command] of [
      ['cut', CUT],
      ['release', RELEASE],
    ]) {
      let deaths = 0;
      const onStart = (child) => (world.index.interfere = () => () => process.kill(-child.pid, 'SIGKILL'));
      let result;
      while (
        (result = await world.run(command, { onStart, env: { PHASE: phase, TMPDIR: world.root } })).status === null
      )
        deaths++;
      expect(result.status, result.output).toBe(0);
      expect(deaths).toBe(phase === 'cut' ? 9 : 8);
      expect(comparable(world)).toEqual((await cleanRun())[phase]);
    }
    expect(world.index.attempts).toHaveLength(8);
  });
});

describe('after a fault', () => {
  it('retries a 500, a 429 and a dropped connection, and uploads nothing twice', async () => {
    const world = await makeWorld();
    const loseAnswer = (socket) => socket.destroy();
    const faults = [500, 429, 'drop', undefined, loseAnswer];
    world.index.interfere = () => faults.shift();
    // The first commit and the first push go through, but their answers are lost.
    const loseOnce = (tool, pattern, message) =>
      world.shim(
        tool,
        `$real "$@" || exit\ncase "$*" in ${pattern}) [ -e $shims/lost-${tool} ] || { touch $shims/lost-${tool}; echo "${message}" >&2; exit 1; };; esac`,
      );
    loseOnce('svnmucc', '*', 'svnmucc: E210002: Network connection closed unexpectedly');
    loseOnce('git', '*" push --atomic "*', 'fatal: the remote end hung up unexpectedly');

    await succeeds(world.run(CUT));
    expect(faults).toEqual([]);
    expect(comparable(world)).toEqual((await cleanRun()).cut);
  });

  it('stops at a refused commit, a lasting 500 and a refused push, and goes on each time', async () => {
    const world = await makeWorld();
    const commitHook = path.join(world.svn.folder, 'hooks/pre-commit');
    const pushHook = world.remote.path('hooks/pre-receive');
    for (const [phase, command] of [
      ['cut', CUT],
      ['release', RELEASE],
    ]) {
      const before = world.state();
      const localTags = world.repo.git('tag');
      installHook(commitHook, 'echo "Closed for maintenance" >&2; exit 1');
      installHook(pushHook, 'echo "Tags are frozen" >&2; exit 1');
      expect(await world.run(command)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('Closed for maintenance'),
      });
      expect(world.state()).toEqual(before);

      rmSync(commitHook);
      world.index.attempts.length = 0;
      world.index.interfere = (file) => (file.includes('alpha') ? 500 : undefined);
      expect(await world.run(command)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('2 of 4 files are uploaded'),
      });
      // twine makes five attempts for each of our four.
      expect(world.index.attempts).toHaveLength(2 + 20);
      expect(world.remoteTags()).toEqual(before.tags);

      world.index.interfere = () => undefined;
      expect(await world.run(command)).toMatchObject({ status: 1, stderr: expect.stringContaining('Tags are frozen') });
      expect(world.repo.git('tag')).toBe(localTags);
      if (phase === 'cut') {
        expect((await world.run(command, { env: { CLEAN_LOCAL_TAGS: 'false' } })).status).toBe(1);
        expect(world.repo.git('tag')).toContain(`providers/${DATE}`);
      }

      rmSync(pushHook);
      await succeeds(world.run(command));
      expect(comparable(world)).toEqual((await cleanRun())[phase]);
    }
  });
});
