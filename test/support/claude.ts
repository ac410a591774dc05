// Runs the project's own copy of Claude Code in a sandbox, against a scripted model.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ScriptedModel } from './model.ts';
import { ROOT } from './paths.ts';
import { outcomeOf } from './sandbox.ts';

export { call, refuse, ScriptedModel } from './model.ts';

const CLAUDE = path.join(ROOT, 'test/node_modules/.bin/claude');
const TIMEOUT_MS = 120_000;

/** Inherits nothing, so no test can reach a real account. On its PATH, `claude` is the project's copy. */
export function claudeEnvironment(sandbox, model) {
  const programs = path.join(sandbox.scratch, 'programs');
  if (fs.mkdirSync(programs, { recursive: true })) {
    fs.symlinkSync(CLAUDE, path.join(programs, 'claude'));
    fs.symlinkSync(process.execPath, path.join(programs, 'node'));
  }
  return {
    ...sandbox.env,
    PATH: [programs, path.dirname(process.execPath), '/usr/bin', '/bin'].join(path.delimiter),
    SHELL: '/bin/bash',
    CLAUDE_CONFIG_DIR: path.join(sandbox.home, '.claude'),
    ANTHROPIC_BASE_URL: model.url,
    ANTHROPIC_API_KEY: 'not-a-key',
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    DISABLE_AUTOUPDATER: '1',
  };
}

/** Runs `claude` with any arguments, such as `plugin validate`. */
export async function claude(sandbox, args, { script, cwd = '.', env = {} } = {}) {
  const model = await ScriptedModel.start(script);
  try {
    const child = spawn(CLAUDE, args, {
      cwd: sandbox.path(cwd),
      env: { ...claudeEnvironment(sandbox, model), ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: TIMEOUT_MS,
    });
    return { ...(await outcomeOf(child)), requests: model.requests, results: model.results };
  } finally {
    model.stop();
  }
}

/**
 * Plays one prompt with the plugin loaded. See `ScriptedModel` for `script`, `requests` and `results`.
 * Only what `allow` names is permitted, beside what a command or a skill permits itself.
 * `hooks` has an entry for each hook process that ran, and `denials` one for each call that was not permitted.
 */
export async function converse(
  sandbox,
  { prompt = 'Go ahead.', allow = [], mode = 'default', plugins = [ROOT], flags = [], ...options },
) {
  const args = [
    ...['--print', prompt, '--permission-mode', mode],
    ...['--output-format', 'stream-json', '--verbose', '--include-hook-events'],
    ...plugins.flatMap((folder) => ['--plugin-dir', folder]),
    ...(allow.length > 0 ? ['--allowedTools', ...allow] : []),
    ...flags,
  ];
  const { code, stdout, stderr, requests, results } = await claude(sandbox, args, options);
  assert.equal(code, 0, `claude exited with ${code}:\n${stderr}${stdout.slice(-2000)}`);
  const events = stdout.match(/^\{.*/gm).map((line) => JSON.parse(line));
  return {
    requests,
    results,
    events,
    init: events.find(({ subtype }) => subtype === 'init'),
    hooks: events.filter(({ subtype }) => subtype === 'hook_response'),
    denials: events.findLast(({ type }) => type === 'result').permission_denials,
  };
}
