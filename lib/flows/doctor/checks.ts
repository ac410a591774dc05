// `doctor --checks`: do the checks pass on the base in a room, and can they fail at all?
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { listFilesAt } from '../../git/files.ts';
import { askGit } from '../../git/git.ts';
import { commitOf } from '../../git/refs.ts';
import { storeText, withFiles } from '../../git/trees.ts';
import { isProductCode } from '../../planning/features.ts';
import { isStatic } from '../../proof/commands.ts';
import { isProse } from '../../proof/roles.ts';
import { someOf } from '../../proof/wording.ts';
import { PROJECT_SETTINGS } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { type Bench, hold, logOf } from '../proof/bench.ts';
import { rolesAt } from '../proof/change.ts';
import { causesOf } from '../proof/judge.ts';
import { roomsOf } from '../proof/rooms.ts';
import { runTests } from '../proof/test-runs.ts';
import { type Failure, failureLines } from '../proof/trial.ts';
import { inProject } from '../proof/unsealed.ts';
import { uncommittedWork } from '../worktrees/uncommitted.ts';
import type { Finding } from './finding.ts';

/** Emptying these would make the tools fail, whatever source they read. */
const TOOLING = /(?:^|\/)(?:\.[^/]+|[^/]*(?:config|rc)\.\w+|build\.rs)$|^(?:scripts?|tools?|\.\w+)\//;
const MANIFESTS = ['package.json', 'pyproject.toml', 'requirements.txt', 'Cargo.toml', 'go.mod', 'go.work'];
const SIBLING = `(file:|link:|path *= *["']|=> *|^-e +|^(use)?[[:space:]]*)\\.\\./`;
const RUST_TEST = '#\\[([a-z_]+::)?test|//[/!] *```';

export async function checksFindings(project: Project): Promise<Finding[]> {
  const { root, settings } = project;
  const finding = (problem: string, remedy?: string): Finding[] => [
    { kind: 'checks', file: path.join(root, PROJECT_SETTINGS), problem, remedy },
  ];
  if (settings.checks.length === 0)
    return finding(
      'There are no checks, so nothing that lands is verified.',
      'Add the command that runs your tests under `checks`.',
    );
  const head = await commitOf(root, 'HEAD');
  if (!head)
    throw new Refusal('This repository has no commit to try the checks on.', {
      next: 'Make a first commit, then run the command again.',
    });
  const bench: Bench = { project, settings, log: path.join(await roomsOf(project), 'logs', 'doctor.log'), fresh: true };
  const { commands, failures } = await hold(bench, head, settings.checks);
  if (failures[0]) return finding(...(await explain(bench, head, failures[0])));

  const roleOf = await rolesAt(bench, head, settings.checks);
  const sources = (await listFilesAt(root, head)).filter(
    (file) => roleOf(file) === 'source' && !isProse(file) && !TOOLING.test(file),
  );
  const emptied = sources.some(isProductCode) ? sources.filter(isProductCode) : sources;
  if (emptied.length === 0)
    return finding('The checks pass in a room. There is no source yet, so it is not known whether they can fail.');
  const hollow = await withEmptied(project, head, emptied);
  const tests = settings.checks.filter((line) => !isStatic(line));
  const trial = await runTests(
    { ...bench, passed: commands },
    hollow,
    tests.length > 0 ? tests : settings.checks,
    'emptied',
  );
  if (trial.failures.length > 0) return finding('The checks pass in a room, and fail when the source is emptied.');
  return finding(
    `The checks still pass when the source is emptied, so they would let any change land. See ${logOf(bench, 'emptied')}`,
    'Add a check that runs the tests. If there is one, it reads the code from elsewhere: an absolute path, an installed copy, or a build that `copy` or a setup line with `inputs` keeps.',
  );
}

/** Rust keeps tests in its source, and an empty crate passes. So where there are such tests, it is made not to compile. */
async function withEmptied({ root, layout }: Project, head: string, files: readonly string[]): Promise<string> {
  const isRust = (file: string): boolean => file.endsWith('.rs');
  const hasInlineTests =
    files.some(isRust) && (await askGit(root, ['grep', '--quiet', '-E', RUST_TEST, head, '--', '*.rs'])) !== undefined;
  const empty = await storeText(root, '');
  const rust = hasInlineTests ? await storeText(root, 'compile_error!("emptied");\n') : empty;
  return withFiles(layout, head, new Map(files.map((file) => [file, isRust(file) ? rust : empty])));
}

async function pathsOutside(root: string, head: string): Promise<string[]> {
  const found = await askGit(root, ['grep', '-l', '-E', SIBLING, head, '--', ...MANIFESTS]);
  if (!found) return [];
  const files = found.split('\n').map((line) => line.slice(head.length + 1));
  return [
    `A dependency in ${someOf(files)} lies outside the project, where a room has nothing. Add a line to \`setup\` that links it there.`,
  ];
}

async function explain(bench: Bench, head: string, failure: Failure): Promise<[problem: string, remedy: string]> {
  const { root, settings } = bench.project;
  const shown = (opening: string): string => [opening, ...failureLines(failure, bench.log)].join('\n  ');
  if (failure.stage === 'setup')
    return [
      shown('`setup` fails in a room.'),
      [...(await causesOf(bench, failure)), ...(await pathsOutside(root, head)), 'Mend `setup`.'].join(' '),
    ];
  if (failure.run.exit_code === 0)
    return [shown('A check changes tracked files.'), 'Use its form that only reports, such as one without --fix.'];
  if (!bench.project.layout.hasMainCheckout)
    return [
      shown('The checks fail in a room.'),
      [...(await causesOf(bench, failure)), 'Mend the project, `setup` or `checks`.'].join(' '),
    ];
  const inCheckout = await hold({ ...bench, unsealed: inProject(root) }, head, settings.checks, {
    purpose: 'checkout',
  });
  if (inCheckout.failures.length > 0) {
    const causes = await causesOf(bench, failure);
    return [
      shown('The checks fail in a room, and in this checkout too.'),
      [...causes, 'Mend the project, `setup` or `checks`.'].join(' '),
    ];
  }
  const uncommitted = await uncommittedWork(bench.project, root);
  const causes = [
    ...(await causesOf(bench, failure, root, true)),
    ...(await pathsOutside(root, head)),
    ...(uncommitted.length > 0 ? [`A room lacks what is not committed: ${someOf(uncommitted)}.`] : []),
  ];
  return [
    shown('The checks pass in this checkout, but not in a room, which holds only what is committed.'),
    causes.join(' ') ||
      'Commit what they need, list private files under `copy`, or add the line that makes it to `setup`.',
  ];
}
