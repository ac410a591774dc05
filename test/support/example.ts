import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './paths.ts';
import { Sandbox } from './sandbox.ts';

/** A repository that holds the example project. */
export function exampleSandbox(options = {}) {
  const sandbox = new Sandbox({ ...options, commit: false });
  fs.cpSync(path.join(ROOT, 'examples/tray'), sandbox.dir, { recursive: true });
  sandbox.commit('Start');
  return sandbox;
}
