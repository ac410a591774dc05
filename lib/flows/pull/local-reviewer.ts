import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { parseJson } from '../../base/json.ts';
import { fillTemplate, paragraphs, truncate } from '../../base/text.ts';
import { isInJournal, JOURNAL_FOLDER } from '../../documents/pull/journal.ts';
import { quoted } from '../../documents/quoting.ts';
import { describeComments } from '../../documents/thread/comments.ts';
import { isVendorConfiguration, type LocalReviewer, listIn, messageIn, REVIEWERS } from '../../executors/reviewers.ts';
import { realPath } from '../../files/read.ts';
import { removeTree, writeText } from '../../files/write.ts';
import { listFilesAt } from '../../git/files.ts';
import { git } from '../../git/git.ts';
import { forkPoint } from '../../git/history.ts';
import { PLAIN_INDEX, withFiles } from '../../git/trees.ts';
import { describeGuidance } from '../../planning/context/guidelines.ts';
import type { FindingsInput } from '../../schemas/types.ts';
import { validate } from '../../schemas/validate.ts';
import { installedPath, readTemplate } from '../../system/install.ts';
import { lastLines } from '../../system/logs.ts';
import { runIfInstalled } from '../../system/process.ts';
import { guidanceOf } from '../planning/guidance.ts';
import { logFile, type Project } from '../project.ts';
import { briefOf } from '../thread/brief.ts';
import type { CurrentWork } from '../work/current.ts';
import { describeOpen, openFindings, readReviewLog } from './review-log.ts';

export type { LocalReviewer };

/** A reviewer without a shell may have no other way to see the code around a change. */
const CONTEXT_LINES = 20;
const MAX_DIFF_LENGTH = 200_000;
const MAX_ISSUE_LENGTH = 12_000;
const ROOM_FOR_COMMENTS = 5000;

export async function reviewBrief(
  project: Project,
  work: CurrentWork,
  { withDiff, folder = work.checkout }: { withDiff: boolean; folder?: string },
): Promise<string> {
  const { checkout, branch, baseTip, head, target } = work;
  const range = `${await forkPoint(checkout, baseTip, head)}..${head}`;
  const diff = await git(checkout, [
    'diff',
    '--no-color',
    '--no-ext-diff',
    withDiff ? `--unified=${CONTEXT_LINES}` : '--stat',
    range,
    '--',
    // The author's reasons would talk a reviewer into the author's mistakes.
    `:(top,exclude)${JOURNAL_FOLDER}`,
  ]);
  if (!diff)
    throw new Refusal(`${branch} changes nothing, so there is nothing to review.`, { next: 'Commit the work first.' });
  if (diff.length > MAX_DIFF_LENGTH)
    project.warn('The diff is too long to hand over whole. The reviewer is told to read the rest.');
  const issue = target && (await briefOf(target, { room: ROOM_FOR_COMMENTS }));
  const open = openFindings(await readReviewLog(project, branch)).map(describeOpen);
  return fillTemplate(readTemplate('review-brief.md'), {
    range,
    checkout: folder,
    journal: JOURNAL_FOLDER,
    issue: paragraphs(
      issue
        ? quoted('The issue', truncate(`${issue.title}\n\n${issue.body}`, MAX_ISSUE_LENGTH))
        : 'The work has no issue.',
      issue && describeComments(issue),
      describeGuidance(guidanceOf(project)),
    ),
    known:
      open.length > 0
        ? quoted('Findings that are known, and need no repeating', open.join('\n'))
        : 'No earlier finding is open.',
    diff: quoted(withDiff ? 'The diff' : 'The changed files', truncate(diff, MAX_DIFF_LENGTH)),
  });
}

const answerFile = (project: Project, { branch }: CurrentWork, name: string): string =>
  logFile(project, 'review', branch, name);

/** The committed files, in a folder that is no repository and is thrown away. So whatever a reviewer does, it does to nothing. */
async function withCopy<T>(
  { layout }: Project,
  { checkout, head }: CurrentWork,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const hidden = (await listFilesAt(checkout, head)).filter((file) => isInJournal(file) || isVendorConfiguration(file));
  const commit = await withFiles(layout, head, new Map(hidden.map((file) => [file, undefined])));
  const scratch = realPath(fs.mkdtempSync(path.join(tmpdir(), 'pathways-review-')));
  const folder = path.join(scratch, path.basename(layout.root));
  try {
    fs.mkdirSync(folder);
    const env = { GIT_DIR: layout.commonDir, GIT_WORK_TREE: folder, GIT_INDEX_FILE: path.join(scratch, 'index') };
    await git(folder, [...PLAIN_INDEX, '-c', 'core.symlinks=false', 'read-tree', '-u', '--reset', commit], { env });
    return await work(folder);
  } finally {
    await removeTree(scratch);
  }
}

/** Gives the reviewer's answer, and keeps a copy. */
export async function runReviewer(project: Project, work: CurrentWork, name: LocalReviewer): Promise<string> {
  const outcome = await withCopy(project, work, async (folder) =>
    runIfInstalled([name, ...REVIEWERS[name](installedPath())], {
      cwd: folder,
      env: { PWD: folder },
      input: await reviewBrief(project, work, { withDiff: true, folder }),
      timeoutMs: project.settings.limits.check_minutes * 60_000,
    }),
  );
  if (!outcome)
    throw new Refusal(`${name} is not installed.`, { next: 'Install it, or choose another with --reviewer.' });
  if (outcome.code !== 0)
    throw new Refusal(`${name} failed or ran out of time (exit ${outcome.code}), so the commit is not reviewed.`, {
      items: lastLines(`${outcome.stdout}\n${outcome.stderr}`, 10).map((line) => `| ${line}`),
      next: `Check that ${name} is signed in, then run the command again.`,
    });
  const answer = messageIn(outcome.stdout);
  writeText(answerFile(project, work, name), answer);
  return answer;
}

/** An answer that cannot be read is never taken for a clean review. */
export function findingsIn(project: Project, work: CurrentWork, name: string, answer: string): FindingsInput {
  try {
    return validate('findings', parseJson(listIn(answer), 'The answer'), 'The answer');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(`${name} answered, but not with a list of findings.`, {
      items: [error.message, ...(error.advice.items ?? [])],
      next: `Read ${answerFile(project, work, name)}, then record what it found with: pathways pr review record --by ${name} -`,
    });
  }
}
