import { unifiedDiff } from '../../base/diff.ts';
import { Refusal } from '../../base/errors.ts';
import { count, normalise } from '../../base/text.ts';
import { describeFinding, type Finding, isError } from '../../documents/findings.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { type Compaction, compact } from '../../documents/thread/compaction.ts';
import type { Revision, Thread } from '../../tracker/tracker.ts';
import { lintAssessment } from '../documents/lint.ts';
import type { Project } from '../project.ts';
import { checkTitle } from './mint.ts';
import type { Target } from './trackers.ts';

export interface Revised {
  pid: string;
  url: string;
  changed: boolean;
  diff: string;
}

/** Every change to a body goes through here, so that each is worked out from the latest one. */
export async function revise(
  { tracker, pid }: Target,
  change: (thread: Thread) => Revision,
  dryRun: boolean,
): Promise<Revised> {
  let revision: Revision = {};
  const remember = (thread: Thread): Revision => {
    revision = change(thread);
    return revision;
  };
  const before = dryRun ? await tracker.read(pid.number) : await tracker.edit(pid.number, remember);
  const { title = before.title, body = before.body } = dryRun ? change(before) : revision;
  const diff = unifiedDiff(normalise(before.body), normalise(body), [
    `${formatPid(pid)} before`,
    `${formatPid(pid)} after`,
  ]);
  return { pid: formatPid(pid), url: before.url, changed: diff !== '' || title !== before.title, diff };
}

export function editThread(target: Target, { title, body }: Revision, dryRun: boolean): Promise<Revised> {
  if (body !== undefined && !body.trim())
    throw new Refusal('The new body is empty, so nothing was changed.', {
      next: 'Check the file or the pipe that it came from.',
    });
  return revise(target, () => ({ title: title === undefined ? undefined : checkTitle(title), body }), dryRun);
}

export type Compacted = Revised & Pick<Compaction, 'folded'>;

/** `unposted` stands for a comment that a dry run would have posted. */
export async function compactThread(
  project: Project,
  target: Target,
  dryRun: boolean,
  unposted?: string,
): Promise<Compacted> {
  let folded: string[] = [];
  const fold = ({ body, comments }: Thread): Revision => {
    const compaction = compact(body, [
      ...comments.filter(({ isTrusted }) => isTrusted),
      ...(unposted ? [{ body: unposted, link: 'new-comment' }] : []),
    ]);
    for (const link of compaction.malformed)
      project.warn(`The assessment in ${link} has errors, and was not folded in.`);
    folded = compaction.folded;
    return { body: compaction.body };
  };
  return { ...(await revise(target, fold, dryRun)), folded };
}

export interface Commented {
  pid: string;
  /** Empty in a dry run. */
  url: string;
  findings: Finding[];
  compaction?: Compacted;
}

export async function postComment(project: Project, target: Target, body: string, dryRun: boolean): Promise<Commented> {
  const { tracker, pid } = target;
  if (!body.trim())
    throw new Refusal('The comment is empty, so nothing was posted.', {
      next: 'Check the file or the pipe that it came from.',
    });
  const findings = lintAssessment(project, body, 'comment');
  const errors = findings?.filter(isError) ?? [];
  if (errors.length > 0) {
    throw new Refusal(`The ship-readiness comment has ${count(errors.length, 'error')}, so it was not posted.`, {
      items: errors.map(describeFinding),
      next: 'Mend it, then post it again.',
    });
  }
  for (const finding of findings ?? []) project.warn(describeFinding(finding));

  // If only the compaction failed last time, the same command must not post the assessment twice.
  const latest = (await tracker.read(pid.number)).comments.at(-1);
  const posted = findings && latest && normalise(latest.body).trim() === body.trim() ? latest : undefined;
  const comment = posted ?? (dryRun ? undefined : await tracker.comment(pid.number, () => body));
  const compaction = findings && (await compactThread(project, target, dryRun, comment ? undefined : body));
  return { pid: formatPid(pid), url: comment?.url ?? '', findings: findings ?? [], compaction };
}
