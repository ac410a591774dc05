import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { ISSUES, STORE } from '../support/backlog.ts';
import { exampleSandbox } from '../support/example.ts';
import { plan } from '../support/execution.ts';
import { assessmentOf } from '../support/hosted.ts';
import { ROOT } from '../support/paths.ts';
import { Sandbox } from '../support/sandbox.ts';

const CONTEXT = 'A description of about the length that issues in real stores have. '.repeat(4);

/** Each solution has a file of its own and one that it shares with nine others or, with `oneFile`, with all. */
export function backlog(size, { oneFile = false } = {}) {
  const sandbox = new Sandbox();
  const issueAt = (index) => ({
    files: [`src/part${index % 50}/file${index}.ts`, oneFile ? 'src/index.ts' : `src/shared${index % (size / 10)}.ts`],
    priority: 1 + (index % 4),
    context: CONTEXT,
    created_at: new Date(Date.UTC(2026, 0, 1, 0, 0, index)).toISOString(),
  });
  plan(sandbox, Object.fromEntries(Array.from({ length: size }, (_, index) => [`ISS-${index + 1}`, issueAt(index)])));
  return sandbox;
}

/** Returns a function that puts the issues and the queues back as they are now. */
export function checkpoint(sandbox) {
  const [issues, queues] = [sandbox.read(ISSUES), sandbox.snapshot(`${STORE}/queues`)];
  return () => {
    fs.rmSync(sandbox.path(STORE, 'queues'), { recursive: true, force: true });
    sandbox.write(ISSUES, issues);
    for (const [name, content] of Object.entries(queues)) sandbox.write(`${STORE}/queues/${name}`, content);
  };
}

export function documents() {
  const sandbox = exampleSandbox();
  const adr = fs
    .readFileSync(`${ROOT}/docs/adr/PW-3-plain-files-with-a-fenced-commit.md`, 'utf8')
    .replaceAll('PW-3', 'TRAY-3');
  const files = { ADR: sandbox.write('docs/adr/TRAY-3-store.md', adr), survey: sandbox.path('docs/pathways.html') };
  const edit = (kind, old_string, new_string) =>
    JSON.stringify({
      hook_event_name: 'PreToolUse',
      cwd: sandbox.dir,
      tool_name: 'Edit',
      tool_input: { file_path: files[kind], old_string, new_string },
    });
  return { sandbox, edit };
}

export async function surveyOf(areas) {
  const sandbox = new Sandbox();
  await sandbox.ok(['survey', 'new', '--tracked', ...Array.from({ length: areas }, (_, index) => `area${index}`)]);
  return sandbox;
}

/** Every tenth comment is an assessment. */
export async function threadOf(comments) {
  const sandbox = new Sandbox({ files: { 'src/a.js': 'one\n' } });
  await sandbox.ok(['mint', 'Long']);
  for (let number = 1; number <= comments; number++) {
    const body =
      number % 10
        ? `### Research ${number}\n\n${CONTEXT}`
        : assessmentOf(`fact ${number} holds`, `Question ${number}?`);
    sandbox.write(`${STORE}/threads/TRAY-1/comment-${number}.md`, body);
  }
  return sandbox;
}

/** 500 feature folders of 40 files each, changed by 400 commits. */
export function largeRepository() {
  const sandbox = new Sandbox();
  const data = (text) => `data ${text.length}\n${text}\n`;
  const file = (index, version) =>
    `M 644 inline src/feature${index % 500}/file${index}.ts\n${data(`// ${index} ${version}\n${'work();\n'.repeat(40)}`)}`;
  const commit = (files, from = '') =>
    `commit refs/heads/main\ncommitter Test <test@example.invalid> now\n${data('Change')}${from}${files.join('')}\n`;
  const first = commit(
    Array.from({ length: 20_000 }, (_, index) => file(index, 0)),
    'from refs/heads/main^0\n',
  );
  const later = Array.from({ length: 400 }, (_, version) =>
    commit([1, 2, 3].map((step) => file((version * 47 * step) % 20_000, version + 1))),
  );
  execFileSync('git', ['fast-import', '--quiet', '--date-format=now'], {
    cwd: sandbox.dir,
    env: sandbox.env,
    input: [first, ...later].join(''),
  });
  sandbox.git('reset', '--quiet', '--hard');
  return sandbox;
}

/** ADRs of 4 kB, half ours and half in Nygard's form. Each worktree has them all, and one of its own. */
export function decisions(total, worktrees) {
  const context = `${CONTEXT}See \`src/money.ts\`.\n\n- a *reason*\n- another\n\n`.repeat(12);
  const body = (n) => `## Context\n\n${context}## Decision\n\nWe will settle topic${n} in one place.\n`;
  const ours = (n, feature) => [
    `src/feature${feature}/docs/adr/TRAY-${n}-topic.md`,
    `# TRAY-${n} On topic${n}\n\n- **Status:** Accepted\n\n${body(n)}`,
  ];
  const nygard = (n) => [
    `doc/adr/${String(n).padStart(4, '0')}-topic.md`,
    `# ${n}. On topic${n}\n\n## Status\n\nAccepted\n\n${body(n)}`,
  ];
  const files = Array.from({ length: total }, (_, n) => (n % 2 ? nygard(n) : ours(n + 1, n % 50)));
  const sandbox = new Sandbox({ files: Object.fromEntries(files) });
  for (let n = total + 1; n <= total + worktrees; n++) {
    sandbox.git('worktree', 'add', '--quiet', '-b', `tray-${n}-work`, `../temp/w${n}`);
    const [file, text] = ours(n, n - total);
    sandbox.write(`../temp/w${n}/${file}`, text);
  }
  return sandbox;
}
