import { execFileSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { ISSUES, issueRecord, jsonLines, STORE } from './backlog.ts';
import { Sandbox } from './sandbox.ts';

export const task = (files, commands = []) => ({
  id: 'T1',
  title: 'Do it',
  files,
  convergence: { criteria: ['It is done'] },
  test: { commands },
});

/** Plans these issues, by id, as `{files, commands, ...fields}`. By default an issue `a` touches `a.txt`. */
export function plan(sandbox, issues) {
  const records = Object.entries(issues).map(([id, { files = [`${id}.txt`], commands, ...fields }]) => {
    sandbox.write(
      `${STORE}/solutions/${id}.jsonl`,
      jsonLines([{ id: `SOL-${id}`, is_bound: true, tasks: [task(files, commands)] }]),
    );
    return issueRecord(id, { status: 'planned', bound_solution_id: `SOL-${id}`, ...fields });
  });
  sandbox.write(ISSUES, (sandbox.exists(ISSUES) ? sandbox.read(ISSUES) : '') + jsonLines(records));
}

/** A repository with a formed queue. `settings` are given as data. */
export async function queued(
  issues,
  settings = {},
  sandbox = new Sandbox({ settings: JSON.stringify(settings), files: { 'base.txt': 'base\n' } }),
) {
  plan(sandbox, issues);
  const { queue_id } = await sandbox.json(['queue', 'form']);
  return new Workshop(sandbox, queue_id);
}

class Workshop {
  constructor(sandbox, id) {
    Object.assign(this, { sandbox, id, branch: `pathways/${id.toLowerCase()}/integration` });
  }

  get record() {
    return JSON.parse(this.sandbox.read(`${STORE}/queues/${this.id}.json`));
  }

  /** By issue id. */
  get items() {
    return Object.fromEntries(this.record.solutions.map((item) => [item.issue_id, item]));
  }

  get statuses() {
    return Object.fromEntries(this.record.solutions.map((item) => [item.issue_id, item.status]));
  }

  landedFiles() {
    return this.sandbox.git('diff', '--name-only', 'main', this.branch).split('\n').filter(Boolean);
  }

  claim(worker, ...args) {
    return this.sandbox.json(['queue', 'next', '--worker', worker, ...args]);
  }

  /** Claims an item and commits its declared files, or `files`, in its worktree. */
  async work(worker, files, ...args) {
    const claimed = await this.claim(worker, ...args);
    const contents = files ?? Object.fromEntries(claimed.files.map((file) => [file, `${claimed.issue_id}\n`]));
    for (const [file, content] of Object.entries(contents)) this.sandbox.write(`${claimed.worktree}/${file}`, content);
    return { ...claimed, commit: this.sandbox.commit(`Do ${claimed.issue_id}`, claimed.worktree) };
  }
}

export const done = ({ item_id, worker }, verb = 'done') => ['queue', verb, item_id, '--worker', worker];

/** A named pipe, so that a shell line and a test can wait for each other without sleeping. */
export function gate(sandbox, name) {
  const file = `${sandbox.temp}/${name}`;
  execFileSync('mkfifo', [file]);
  return { file, reached: () => readFile(file, 'utf8'), open: () => writeFile(file, '\n') };
}

/** For a state that no event announces. */
export async function until(isSo, ms = 60_000) {
  for (const deadline = Date.now() + ms; !isSo(); await sleep(25))
    if (Date.now() > deadline) throw new Error(`This did not come true: ${isSo}`);
}

export const WORK = 'echo $PATHWAYS_ITEM > $PATHWAYS_ISSUE.txt && git add . && git commit -qm "Do $PATHWAYS_ISSUE"';
export const RUN = ['queue', 'run', '--executor', 'script'];

/** Settings with a shell script for an executor, which notes each of its starts in `$HOME/starts`. */
export const scripted = (script, settings = {}) => ({
  executors: { script: ['sh', '-c', `echo $PATHWAYS_ISSUE >> "$HOME/starts"\n${script}`] },
  ...settings,
});

/** The lines that scripts have added to a file in the sandbox's home. */
export const notedIn = (sandbox, name) =>
  sandbox.exists(`../home/${name}`) ? sandbox.read(`../home/${name}`).split('\n').filter(Boolean) : [];

export async function runJson(sandbox, ...flags) {
  const { code, stdout, stderr } = await sandbox.run([...RUN, ...flags, '--json']);
  return { code, stderr, ...JSON.parse(stdout || JSON.stringify({ error: stderr })) };
}

/** What Claude Code prints last when its service turns it away. */
export const apiError = (status, result) =>
  `echo '${JSON.stringify({ type: 'result', is_error: true, terminal_reason: 'api_error', api_error_status: status, result })}'; exit 1`;
