import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { LAUNCHER } from './paths.ts';

const scratchFolders = [];
process.on('exit', () => {
  for (const folder of scratchFolders) fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

export function scratchFolder() {
  const folder = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'pathways-test-')));
  scratchFolders.push(folder);
  return folder;
}

/** Resolves when the process ends, with all that it printed. */
export function outcomeOf(child) {
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (chunk) => {
      output[stream] += chunk;
    });
  }
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output }));
  });
}

/** A real git repository with a home and a temp folder of its own, and the real command line to run in it. */
export class Sandbox {
  /**
   * `settings` is the text of .claude/pathways.yml, or false for a repository that is not set up.
   * `commit: false` leaves it without a commit, and `git: false` makes it a plain folder.
   */
  constructor({ name = 'tray', files = {}, settings = 'prefixes:\n  local: TRAY\n', commit = true, git = true } = {}) {
    this.scratch = scratchFolder();
    this.dir = path.join(this.scratch, name);
    this.home = path.join(this.scratch, 'home');
    this.temp = path.join(this.scratch, 'temp');
    for (const folder of [this.dir, this.home, this.temp]) fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(this.home, '.gitconfig'), '[user]\nname = Test\nemail = test@example.invalid\n');
    this.env = {
      PATH: [path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
      HOME: this.home,
      TMPDIR: this.temp,
      XDG_CACHE_HOME: process.env.XDG_CACHE_HOME ?? path.join(os.homedir(), '.cache'),
      GIT_CONFIG_NOSYSTEM: '1',
      ...(process.platform === 'win32' && {
        USERPROFILE: this.home,
        TEMP: this.temp,
        PATHEXT: process.env.PATHEXT,
        ComSpec: process.env.ComSpec,
      }),
    };
    if (git) this.git('init', '--quiet', '--initial-branch=main');
    if (settings) this.write('.claude/pathways.yml', settings);
    for (const [file, content] of Object.entries(files)) this.write(file, content);
    if (git && commit) this.commit('Start');
  }

  path(...parts) {
    return path.resolve(this.dir, ...parts);
  }

  /** Anything but text or bytes is written as JSON. Returns the absolute path. */
  write(file, content) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    fs.writeFileSync(this.path(file), isRaw ? content : JSON.stringify(content, null, 2));
    return this.path(file);
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  exists(file) {
    return fs.existsSync(this.path(file));
  }

  /** Every file below a folder with its bytes, for showing that nothing changed. */
  snapshot(folder = '.workflow') {
    const names = this.exists(folder) ? fs.readdirSync(this.path(folder), { recursive: true }).sort() : [];
    const files = names.filter((name) => fs.statSync(this.path(folder, name)).isFile());
    return Object.fromEntries(files.map((name) => [name, fs.readFileSync(this.path(folder, name), 'latin1')]));
  }

  git(...args) {
    return execFileSync('git', args, { cwd: this.dir, env: this.env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  /** Commits everything in the main checkout, or in the worktree at `folder`. */
  commit(message, folder = '.') {
    this.git('-C', folder, 'add', '--all');
    this.git('-C', folder, 'commit', '--quiet', '--allow-empty', '--message', message);
    return this.git('-C', folder, 'rev-parse', 'HEAD');
  }

  /** Starts `pathways`. An argument or `input` that is not text is passed as JSON. */
  start(args, { cwd = '.', env = {}, input } = {}) {
    const asText = (value) => (typeof value === 'string' || Buffer.isBuffer(value) ? value : JSON.stringify(value));
    const child = spawn(process.execPath, [LAUNCHER, ...args.map(asText)], {
      cwd: this.path(cwd),
      env: { ...this.env, ...env },
    });
    child.stdin.on('error', () => {}).end(input === undefined ? undefined : asText(input));
    return child;
  }

  run(args, options) {
    return outcomeOf(this.start(args, options));
  }

  /** Expects success, and returns standard output. */
  async ok(args, options) {
    const { code, stdout, stderr } = await this.run(args, options);
    assert.equal(code, 0, `pathways ${args.join(' ')} exited with ${code}:\n${stderr}${stdout}`);
    return stdout;
  }

  async json(args, options) {
    return JSON.parse(await this.ok([...args, '--json'], options));
  }

  /** Expects a clean refusal, and returns its message. */
  async refused(args, { code: expected = 1, ...options } = {}) {
    const { code, stdout, stderr } = await this.run(args, options);
    assert.equal(code, expected, `pathways ${args.join(' ')} exited with ${code}:\n${stderr}${stdout}`);
    assert.equal(stdout, '');
    assert.doesNotMatch(stderr, /^\s+at .*:\d+:\d+|did not expect:/m);
    return stderr;
  }
}
