import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../lib/base/errors.ts';
import { startGitHub } from '../support/github/index.ts';
import { Sandbox } from '../support/sandbox.ts';

export async function setUp() {
  const sandbox = new Sandbox();
  const hub = await startGitHub(sandbox);
  return { sandbox, hub, repo: hub.repo, github: hub.connect() };
}

/** Expects a refusal, and returns it as it is shown. */
export async function refusalOf(promise) {
  const error = await promise.then(
    () => undefined,
    (thrown) => thrown,
  );
  assert.ok(error instanceof Refusal, `expected a refusal, got ${error}`);
  return String(error);
}

export const times = (length, make) => Array.from({ length }, (_, index) => make(index));

/** Puts a shell script first on the sandbox's PATH. */
export function fakeProgram(sandbox, name, script) {
  fs.writeFileSync(path.join(sandbox.temp, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  sandbox.env.PATH = sandbox.temp + path.delimiter + sandbox.env.PATH;
}

/** Commits `text` to a file on a branch, which starts from main if it is new, and pushes it. */
export function pushBranch(sandbox, branch, { file = `${branch}.txt`, text = branch, remote = 'origin' } = {}) {
  sandbox.git('checkout', '--quiet', ...(sandbox.git('branch', '--list', branch) ? [branch] : ['-b', branch, 'main']));
  sandbox.write(file, text);
  const oid = sandbox.commit(`Change ${file}`);
  sandbox.git('push', '--quiet', remote, branch);
  return oid;
}
