import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { unifiedDiff } from '../../base/diff.ts';
import { Refusal, UsageError } from '../../base/errors.ts';
import { count, normalise } from '../../base/text.ts';
import { describeFinding, type Finding, isError } from '../../documents/findings.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { type Compaction, compact } from '../../documents/thread/compaction.ts';
import { planFingerprintOf, readPlan, withPlan } from '../../documents/thread/plan.ts';
import { asRound, isRepeat, type RoundKind } from '../../documents/thread/rounds.ts';
import { namesIn, readText } from '../../files/read.ts';
import type { Revision, Text, Thread } from '../../tracker/tracker.ts';
import { lintAssessment } from '../documents/lint.ts';
import { type Project, shownPath } from '../project.ts';
import { checkTitle } from './mint.ts';
import type { Target } from './trackers.ts';
import { trustedAssessments } from './trust.ts';

interface Revised {
  pid: string;
  url: string;
  changed: boolean;
  diff: string;
}

/** Every change to a body goes through here, so that each is worked out from the latest one. */
async function revise(
  { tracker }: Target,
  thread: Thread,
  change: (text: Text) => Revision,
  dryRun: boolean,
): Promise<Revised> {
  const pid = formatPid(thread.pid);
  let revision: Revision = {};
  const checked = (text: Text): Revision => {
    revision = change(text);
    const bytes = Buffer.byteLength(revision.body ?? '');
    if (bytes <= tracker.maxBodyBytes || revision.body === text.body) return revision;
    throw new Refusal(
      `The body of ${pid} would be ${bytes} bytes long, too near the size limit: ${tracker.maxBodyBytes} are allowed. It is unchanged.`,
      {
        next: `Move long parts of it into a comment or a file, with: pathways issue edit ${pid} --body-file F`,
      },
    );
  };
  if (dryRun) checked(thread);
  const before = dryRun ? thread : await tracker.edit(thread.pid.number, checked);
  const { title = before.title, body = before.body } = revision;
  const diff = unifiedDiff(normalise(before.body), normalise(body), [`${pid} before`, `${pid} after`]);
  return { pid, url: thread.url, changed: diff !== '' || title !== before.title, diff };
}

export async function editThread(target: Target, { title, body }: Revision, dryRun: boolean): Promise<Revised> {
  if (body !== undefined && !body.trim())
    throw new Refusal('The new body is empty, so nothing was changed.', {
      next: 'Check the file or the pipe that it came from.',
    });
  const revision = { title: title === undefined ? undefined : checkTitle(title), body };
  return revise(target, await target.tracker.read(target.pid.number), () => revision, dryRun);
}

const PLAN_FOLDERS = ['.claude/plans', 'docs/plans'];

function newestPlan({ checkout, root }: Project): string {
  const folders = unique([checkout, root]).flatMap((top) => PLAN_FOLDERS.map((folder) => path.join(top, folder)));
  const files = folders.flatMap((folder) =>
    namesIn(folder)
      .filter((name) => name.endsWith('.md'))
      .map((name) => path.join(folder, name)),
  );
  const [newest] = files.sort((a, b) => fs.statSync(b).mtimeMs - fs.statSync(a).mtimeMs);
  if (!newest)
    throw new Refusal(`There is no plan in ${PLAN_FOLDERS.join(' or ')}.`, { next: 'Name one with: --plan FILE' });
  return newest;
}

/** `typed` is empty for the newest plan. */
export async function flushPlan(
  project: Project,
  target: Target,
  typed: string,
  options: { force: boolean; dryRun: boolean },
): Promise<Revised & { plan: string }> {
  const file = typed ? path.resolve(typed) : newestPlan(project);
  const plan = readPlan(readText(file), shownPath(project, file));
  const thread = await target.tracker.read(target.pid.number);
  const firstSeen = options.force ? undefined : planFingerprintOf(thread.body);
  return {
    ...(await revise(target, thread, ({ body }) => ({ body: withPlan(body, plan, firstSeen) }), options.dryRun)),
    plan: file,
  };
}

export type Compacted = Revised & Pick<Compaction, 'folded'>;

/** `unposted` stands for a comment that a dry run would have posted. */
export async function compactThread(
  project: Project,
  target: Target,
  dryRun: boolean,
  unposted?: string,
): Promise<Compacted> {
  const thread = await target.tracker.read(target.pid.number);
  const trusted = await trustedAssessments(target.tracker, thread, ({ link }) =>
    project.warn(`The assessment in ${link} was written by someone without write access, and was not folded in.`),
  );
  let compaction: Compaction | undefined;
  const fold = ({ body }: Text): Revision => {
    compaction = compact(body, [...trusted, ...(unposted ? [{ body: unposted, link: 'new-comment' }] : [])]);
    return { body: compaction.body };
  };
  const revised = await revise(target, thread, fold, dryRun);
  const { folded = [], malformed = [], notices = [] } = compaction ?? {};
  for (const link of malformed) project.warn(`The assessment in ${link} has errors, and was not folded in.`);
  for (const notice of notices) project.warn(notice);
  return { ...revised, folded };
}

export interface Commented {
  pid: string;
  /** Empty in a dry run. */
  url: string;
  heading?: string;
  findings: Finding[];
  compaction?: Compacted;
}

export async function postComment(
  project: Project,
  target: Target,
  body: string,
  { as, dryRun }: { as?: RoundKind; dryRun: boolean },
): Promise<Commented> {
  const { tracker, pid } = target;
  if (!body.trim())
    throw new Refusal('The comment is empty, so nothing was posted.', {
      next: 'Check the file or the pipe that it came from.',
    });
  const findings = lintAssessment(project, body, 'comment');
  if (findings && as) throw new UsageError('A ship-readiness assessment has a heading of its own, so leave out --as.');
  refuseMalformed(findings ?? []);
  for (const finding of findings ?? []) project.warn(describeFinding(finding));

  const compose = ({ comments }: Thread): string =>
    as
      ? asRound(
          as,
          body,
          comments.map((comment) => comment.body),
        )
      : body;
  const thread = await tracker.read(pid.number);
  // A run that was cut short after posting must not post the round again.
  const posted = (findings || as) && thread.comments.slice(-1).find((latest) => isRepeat(latest.body, body, as));
  const comment = posted || (dryRun ? undefined : await tracker.comment(pid.number, compose));
  const commented = {
    pid: formatPid(pid),
    url: comment?.url ?? '',
    heading: as && /^### (.*)/.exec(comment?.body ?? compose(thread))?.[1],
    findings: findings ?? [],
  };
  try {
    return {
      ...commented,
      compaction: findings && (await compactThread(project, target, dryRun, comment ? undefined : body)),
    };
  } catch (error) {
    if (!comment || !(error instanceof Refusal)) throw error;
    throw new Refusal(`The comment is posted at ${comment.url}, but not folded into the body.`, {
      items: [error.toString()],
      next: `Then run: pathways issue compact ${commented.pid}`,
    });
  }
}

export function refuseMalformed(findings: readonly Finding[]): void {
  const errors = findings.filter(isError);
  if (errors.length === 0) return;
  throw new Refusal(`The ship-readiness comment has ${count(errors.length, 'error')}, so it was not posted.`, {
    items: errors.map(describeFinding),
    next: 'Mend it, then post it again.',
  });
}
