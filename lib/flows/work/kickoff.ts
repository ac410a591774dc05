import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { retrofitAdr, seedAdr } from '../../documents/adr/seed.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { kindOf } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { commitFiles, contentAt, literal, widenCheckout } from '../../git/files.ts';
import { lineCounts } from '../../git/history.ts';
import { parseDiagram } from '../../mermaid/parser.ts';
import { readTemplate } from '../../system/install.ts';
import type { Project } from '../project.ts';
import { briefOfThread } from '../thread/brief.ts';
import { findOrMint, type Minted, type MintOptions } from '../thread/mint.ts';
import { researchedSolutions } from '../thread/solutions.ts';
import { type BeginOptions, type Begun, begin } from './begin.ts';
import type { Names } from './names.ts';
import { featureFolder } from './placement.ts';
import { preflight } from './preflight.ts';

interface KickoffOptions extends BeginOptions {
  draftAdr?(issue: Minted): Promise<string>;
}

const ROOM_FOR_COMMENTS = 4000;

async function adrFromIssue({ tracker, thread }: Minted): Promise<string> {
  const { pid, title, body } = thread;
  const { earlier } = await researchedSolutions(tracker, thread);
  const { comments, assessment } = await briefOfThread(tracker, thread, { room: ROOM_FOR_COMMENTS });
  return seedAdr(
    { pid, title, body, status: 'Proposed', earlier, comments: assessment ? comments : [] },
    readTemplate('adr.md'),
    parseDiagram,
  );
}

/** `options.feature` is as the user typed it. */
export async function kickoff(
  project: Project,
  openIssue: () => Promise<Minted>,
  options: KickoffOptions,
): Promise<Begun> {
  const feature = options.feature === undefined ? undefined : featureFolder(project, options.feature);
  if (feature && !kindOf(path.join(project.checkout, feature)))
    project.warn(`There is no folder ${feature} yet; the ADR starts it.`);
  const commitFirst = async (issue: Minted, names: Names): Promise<string[]> => {
    await commitAdr(issue, names, options.draftAdr ?? adrFromIssue);
    return [names.adr];
  };
  await preflight(project, options);
  return begin<Minted>(project, { openIssue, commitFirst }, { ...options, feature });
}

/** A kickoff whose ADR documents a folder's code as it is. */
export async function retrofit(
  project: Project,
  typed: string,
  subject: string | undefined,
  options: MintOptions & BeginOptions,
): Promise<Begun> {
  const folder = featureFolder(project, typed);
  const sizes = await lineCounts(project.layout.checkout, [literal(folder || '.')]);
  if (sizes.size === 0)
    throw new Refusal(`git tracks no text file in ${typed}, so there is nothing to document.`, {
      next: 'See which folders lack an ADR with: pathways adr audit',
    });
  const files = [...sizes].sort(([, a], [, b]) => b - a).map(([file]) => file);
  const body = options.body ?? `## Problem\n\nNo ADR says how \`${folder || '.'}\` is designed, or why.\n`;
  const openIssue = (): Promise<Minted> =>
    findOrMint(project, subject ?? `Document ${folder || 'the project'}`, {
      ...options,
      body,
      type: options.type ?? 'docs',
    });
  const draftAdr = async ({ thread }: Minted): Promise<string> =>
    retrofitAdr(thread, readTemplate('adr-retrofit.md'), folder || '.', files);
  return kickoff(project, openIssue, { ...options, feature: path.join(project.checkout, folder), draftAdr });
}

async function commitAdr(
  issue: Minted,
  { worktree, adr }: Names,
  draft: (issue: Minted) => Promise<string>,
): Promise<void> {
  await widenCheckout(worktree, path.posix.dirname(adr));
  if ((await contentAt(worktree, 'HEAD', adr)) !== undefined) return;
  const file = path.join(worktree, adr);
  if (!kindOf(file)) writeText(file, await draft(issue));
  await commitFiles(worktree, [adr], `docs: add the ADR for ${formatPid(issue.thread.pid)}`);
}
