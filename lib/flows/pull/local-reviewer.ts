import { Refusal } from '../../base/errors.ts';
import { parseJson } from '../../base/json.ts';
import { fillTemplate, truncate } from '../../base/text.ts';
import { quoted } from '../../documents/quoting.ts';
import { writeText } from '../../files/write.ts';
import { git } from '../../git/git.ts';
import { forkPoint } from '../../git/history.ts';
import type { FindingsInput } from '../../schemas/types.ts';
import { validate } from '../../schemas/validate.ts';
import { readTemplate } from '../../system/install.ts';
import { lastLines } from '../../system/logs.ts';
import { runIfInstalled } from '../../system/process.ts';
import { logFile, type Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { describeOpen, openFindings, readReviewLog } from './review-log.ts';

/** Each reads the brief on standard input, and is started so that it may not write. */
const ARGUMENTS = {
  codex: ['exec', '--sandbox', 'read-only', '--ephemeral', '--color', 'never', '-'],
  gemini: ['--approval-mode', 'plan', '--output-format', 'text', '--prompt', 'Do the review that is described above.'],
  copilot: [
    '--silent',
    '--no-ask-user',
    '--no-auto-update',
    '--disable-builtin-mcps',
    '--deny-tool=write',
    '--deny-tool=shell',
  ],
} as const;

export type LocalReviewer = keyof typeof ARGUMENTS;

const MAX_DIFF_LENGTH = 200_000;
const MAX_ISSUE_LENGTH = 12_000;

export async function reviewBrief(
  project: Project,
  work: CurrentWork,
  { withDiff }: { withDiff: boolean },
): Promise<string> {
  const { checkout, branch, baseTip, head, target } = work;
  const range = `${await forkPoint(checkout, baseTip, head)}..${head}`;
  const diff = await git(checkout, [
    'diff',
    '--no-color',
    '--no-ext-diff',
    ...(withDiff ? [] : ['--stat']),
    range,
    '--',
  ]);
  if (!diff)
    throw new Refusal(`${branch} changes nothing, so there is nothing to review.`, { next: 'Commit the work first.' });
  if (diff.length > MAX_DIFF_LENGTH)
    project.warn('The diff is too long to hand over whole. The reviewer is told to read the rest.');
  const issue = await target?.tracker.read(target.pid.number);
  const open = openFindings(await readReviewLog(project, branch)).map(describeOpen);
  return fillTemplate(readTemplate('review-brief.md'), {
    range,
    checkout,
    issue: issue
      ? quoted('The issue', truncate(`${issue.title}\n\n${issue.body}`, MAX_ISSUE_LENGTH))
      : 'The work has no issue.',
    known:
      open.length > 0
        ? quoted('Findings that are known, and need no repeating', open.join('\n'))
        : 'No earlier finding is open.',
    diff: quoted(withDiff ? 'The diff' : 'The changed files', truncate(diff, MAX_DIFF_LENGTH)),
  });
}

const answerFile = (project: Project, { branch }: CurrentWork, name: string): string =>
  logFile(project, 'review', branch, name);

/** Gives the reviewer's answer, and keeps a copy. */
export async function runReviewer(project: Project, work: CurrentWork, name: LocalReviewer): Promise<string> {
  const outcome = await runIfInstalled([name, ...ARGUMENTS[name]], {
    cwd: work.checkout,
    input: await reviewBrief(project, work, { withDiff: true }),
    timeoutMs: project.settings.limits.check_minutes * 60_000,
  });
  if (!outcome)
    throw new Refusal(`${name} is not installed.`, { next: 'Install it, or choose another with --reviewer.' });
  if (outcome.code !== 0)
    throw new Refusal(`${name} failed or ran out of time (exit ${outcome.code}), so the commit is not reviewed.`, {
      items: lastLines(`${outcome.stdout}\n${outcome.stderr}`, 10).map((line) => `| ${line}`),
      next: `Check that ${name} is signed in, then run the command again.`,
    });
  writeText(answerFile(project, work, name), outcome.stdout);
  return outcome.stdout;
}

/** An answer that cannot be read is never taken for a clean review. */
export function findingsIn(project: Project, work: CurrentWork, name: string, answer: string): FindingsInput {
  try {
    return validate('findings', parseJson(answer, 'The answer'), 'The answer');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(`${name} answered, but not with a list of findings.`, {
      items: [error.message, ...(error.advice.items ?? [])],
      next: `Read ${answerFile(project, work, name)}, then record what it found with: pathways pr review record --by ${name} -`,
    });
  }
}
