import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { highest } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asText, prettyJson } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { distinctSlug, slugify } from '../../documents/names/slug.ts';
import {
  type Decision,
  type Entry,
  entryText,
  isInJournal,
  JOURNAL_FOLDER,
  PLACEHOLDER,
  placeholderText,
  readEntry,
  repeats,
} from '../../documents/pull/journal.ts';
import { namesIn, readObjectOrEmpty } from '../../files/read.ts';
import { remove, writeText } from '../../files/write.ts';
import { commitFiles, contentsAt, literal, trackedFiles } from '../../git/files.ts';
import { tryGit } from '../../git/git.ts';
import { privatePath } from '../../git/layout.ts';
import type { Project } from '../project.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import type { CurrentWork } from './current.ts';
import { extentOf } from './extent.ts';

const folderOf = (branch: string): string => `${JOURNAL_FOLDER}/${distinctSlug(branch, slugify(branch, 'branch'))}`;

/** In git's own folder, since some repositories commit the store. */
const vaultFile = ({ layout }: Project, id: string): string => privatePath(layout, 'internal', `${id}.json`);

/** The entries that the branch brings, and those under its own name. Internal ones are their placeholders. */
export async function journalOf(work: CurrentWork): Promise<Entry[]> {
  const { changed, files } = await extentOf(work);
  const isOwn = (file: string): boolean => changed.has(file) || file.startsWith(`${folderOf(work.branch)}/`);
  const entries = files.filter((file) => isInJournal(file) && file.endsWith('.md') && isOwn(file));
  return [...(await contentsAt(work.checkout, work.head, entries))].map(([file, text]) => readEntry(file, text));
}

/** What a placeholder stands for. Only the clone that recorded it knows. */
export function hiddenDecision(project: Project, { internalId }: Entry): Decision | undefined {
  if (!internalId) return undefined;
  const kept = readObjectOrEmpty(vaultFile(project, internalId));
  const [title, why] = [asText(kept.title), asText(kept.why)];
  return title && why ? { title, why } : undefined;
}

/** Tells whether a text would give away one of the branch's internal decisions. */
export async function leakFinder(project: Project, work: CurrentWork): Promise<(text: string) => boolean> {
  const hidden = (await journalOf(work)).flatMap((entry) => hiddenDecision(project, entry) ?? []);
  return (text) => hidden.some((decision) => repeats(text, decision));
}

/** `texts` are about to be committed or sent, each under the name that the user knows it by. */
export async function refuseLeaks(project: Project, work: CurrentWork, texts: Record<string, string>): Promise<void> {
  const leaks = (await journalOf(work)).flatMap((entry) => {
    const hidden = hiddenDecision(project, entry);
    const names = hidden ? Object.keys(texts).filter((name) => repeats(texts[name] ?? '', hidden)) : [];
    return names.map((name) => `${name} repeats words of ${entry.path}`);
  });
  if (leaks.length === 0) return;
  throw new Refusal('That would give away an internal decision, so nothing was kept or sent.', {
    items: leaks,
    next: 'Leave the decision out, then try again. Read it with: pathways journal list --internal',
  });
}

/** Commits the entry by itself, so it never stands in the gate's way. The same decision is recorded once. */
export async function addDecision(
  project: Project,
  work: CurrentWork,
  typed: Decision,
  { internal, dryRun }: { internal: boolean; dryRun: boolean },
): Promise<{ path: string; isNew: boolean }> {
  const decision = { title: oneLine(typed.title), why: typed.why.trim() };
  if (!decision.title || !decision.why)
    throw new Refusal('A decision needs a title and a reason.', {
      next: 'Run: pathways journal add "<what>" --why "<why>"',
    });
  if (!internal) await refuseLeaks(project, work, { 'The title': decision.title, '--why': decision.why });
  const same = (await journalOf(work)).find((entry) => {
    const known = hiddenDecision(project, entry) ?? entry;
    return known.title === decision.title && known.why === decision.why;
  });
  if (same && internal && !same.internalId)
    throw new Refusal(`That decision is committed already, in ${same.path}.`, {
      next: 'To make it internal, first drop the commit that added it.',
    });
  if (same) return { path: same.path, isNew: false };

  const { title } = internal ? PLACEHOLDER : decision;
  if (dryRun) return { path: await nextFile(work, title), isNew: true };
  const id = randomUUID();
  if (internal) writeText(vaultFile(project, id), prettyJson(decision));
  const text = internal ? placeholderText(id) : entryText(decision);
  return { path: await withGitLock(project, () => commitEntry(work, title, text)), isNew: true };
}

async function nextFile({ checkout, branch }: CurrentWork, title: string): Promise<string> {
  const files = [
    ...namesIn(path.join(checkout, folderOf(branch))),
    ...(await trackedFiles(checkout, [folderOf(branch)])),
  ];
  const numbers = files.map((file) => Number.parseInt(path.basename(file), 10) || 0);
  return `${folderOf(branch)}/${String(highest(numbers) + 1).padStart(3, '0')}-${slugify(title, 'decision')}.md`;
}

async function commitEntry(work: CurrentWork, title: string, text: string): Promise<string> {
  const file = await nextFile(work, title);
  writeText(path.join(work.checkout, file), text);
  try {
    await commitFiles(work.checkout, [file], 'docs: record a decision');
    return file;
  } catch (error) {
    remove(path.join(work.checkout, file));
    await tryGit(work.checkout, ['rm', '--quiet', '--cached', '--sparse', '--force', '--', literal(file)]);
    throw error;
  }
}
