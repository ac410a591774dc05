// Spares look-ups the parsing of every ADR, and a git process for every worktree. Deleting its files loses nothing.
import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { codeOf, Refusal } from '../../base/errors.ts';
import { asObject, asTexts, isObject, type JsonObject } from '../../base/json.ts';
import type { AdrPlace } from '../../documents/adr/places.ts';
import { type AdrDocument, type AdrRecord, readAdr } from '../../documents/adr/record.ts';
import { isInAdrFolder } from '../../documents/names/pid.ts';
import { namesIn, readObjectOrEmpty, readText, unlessMissing } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { listFiles } from '../../git/files.ts';
import { findLayout, privatePath } from '../../git/layout.ts';
import { installedPath } from '../../system/install.ts';
import type { Project } from '../project.ts';
import { unlessUnreadable } from './adr-places.ts';

/** Fewer ADRs, or fewer worktrees, are read afresh about as quickly as a cache is. */
const WORTH_KEEPING = { adrs: 5, worktrees: 5 };
/** How many stay that this look-up did not use, such as those of other branches. */
const SPARE_RECORDS = 2000;

/** A file may change again within one tick of its file system's clock, which is 2 s on some, and keep its stamp. */
const hasSettled = (changedAt: number): boolean => Date.now() - changedAt > (changedAt % 1000 === 0 ? 2000 : 20);

function stampOf(file: string): string {
  const stat = unlessMissing(() => fs.statSync(file, { throwIfNoEntry: false }));
  return stat ? `${hasSettled(stat.ctimeMs) ? stat.ctimeMs : Math.random()}:${stat.size}` : '';
}

/** A cache that cannot be read or written, as in a sandbox, only costs time. */
function ifPossible<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch (error) {
    if (error instanceof Refusal || codeOf(error)) return undefined;
    throw error;
  }
}

function open(file: string): { kept: JsonObject; keep(entries: JsonObject): void } {
  return {
    kept: ifPossible(() => readObjectOrEmpty(file)) ?? {},
    keep: (entries) => ifPossible(() => writeText(file, JSON.stringify(entries))),
  };
}

/** Changes with whatever else a record depends on: the prefixes, and the code that reads ADRs. */
function versionOf({ settings }: Project): string {
  const readers = installedPath('lib', 'documents', 'adr');
  return [
    ...Object.values(settings.prefixes),
    ...namesIn(readers).map((name) => stampOf(path.join(readers, name))),
  ].join();
}

/** Kept by content, so that all worktrees and revisions share them. */
export async function recordsOf(project: Project, documents: readonly AdrDocument[]): Promise<AdrRecord[]> {
  const prefixes = Object.values(project.settings.prefixes);
  if (documents.length < WORTH_KEEPING.adrs) return documents.flatMap((document) => readAdr(document, prefixes) ?? []);
  const { createHash } = await import('node:crypto');
  const version = versionOf(project);
  const { kept, keep } = open(privatePath(project.layout, 'cache', 'adr-texts.json'));
  const used = new Map(
    documents.map((document) => {
      const key = createHash('sha1')
        .update([version, document.path, document.home, document.text].join('\0'))
        .digest('base64');
      const known = kept[key];
      const isSound = known === null || (isObject(known) && isObject(known.summary));
      return [key, isSound ? (known as AdrRecord | null) : (readAdr(document, prefixes) ?? null)];
    }),
  );
  if ([...used].some(([key, record]) => kept[key] !== record)) {
    const spare = Object.entries(kept).filter(([key]) => !used.has(key));
    keep(Object.fromEntries([...used, ...spare.slice(0, SPARE_RECORDS)]));
  }
  return [...used.values()].filter((record) => record !== null);
}

export interface AdrFile extends AdrPlace {
  checkout: string;
}

/** Opens no file while none has changed. `name` is kept in that checkout's own part of git's folder, and goes with it. */
export async function recordsOfFiles(
  project: Project,
  files: readonly AdrFile[],
  checkout: string,
  name: string,
): Promise<AdrRecord[]> {
  const read = (): AdrDocument[] =>
    files.flatMap(({ checkout: top, ...place }) =>
      unlessUnreadable(project, () => [{ ...place, text: readText(path.join(top, place.path), place.path) }]),
    );
  const gitDir = findLayout(checkout)?.gitDir;
  if (files.length < WORTH_KEEPING.adrs || !gitDir) return recordsOf(project, read());
  const stamps = files.map((file) => `${file.path} ${file.home} ${stampOf(`${file.checkout}/${file.path}`)}`);
  const stamp = [versionOf(project), ...stamps].join();
  const { kept, keep } = open(path.join(gitDir, 'pathways', 'cache', name));
  if (kept.stamp === stamp && Array.isArray(kept.records)) return kept.records as AdrRecord[];
  const documents = read();
  const records = await recordsOf(project, documents);
  // What is left out should be said each time.
  if (documents.length === files.length) keep({ stamp, records });
  return records;
}

interface IssueWorktree {
  folder: string;
  number: number;
}

/**
 * The files in each worktree that are named for its issue. Git is asked again when the worktree's index has changed, or
 * one of the ADR folders: `folders`, the top one, or where its own were.
 */
export async function ownAdrFiles(
  project: Project,
  worktrees: readonly IssueWorktree[],
  folders: readonly string[],
): Promise<string[][]> {
  const ask = async ({ folder, number }: IssueWorktree): Promise<string[]> =>
    (await listFiles(folder, [`:(glob)**/docs/adr/*-${number}*.md`])).filter(isInAdrFolder);
  if (worktrees.length < WORTH_KEEPING.worktrees) return Promise.all(worktrees.map(ask));
  const { kept, keep } = open(privatePath(project.layout, 'cache', 'adr-worktrees.json'));
  const entries = await Promise.all(
    worktrees.map(async (worktree) => {
      const key = `${worktree.number} ${worktree.folder}`;
      const last = asObject(kept[key]);
      const known = asTexts(last.files);
      const watched = unique(['docs/adr', ...folders, ...known.map(path.posix.dirname)]);
      const index = path.join(findLayout(worktree.folder)?.gitDir ?? '', 'index');
      const stamp = [stampOf(index), ...watched.map((folder) => stampOf(`${worktree.folder}/${folder}`))].join();
      const isFresh = last.stamp === stamp;
      return { key, isFresh, stamp, files: isFresh ? known : await ask(worktree) };
    }),
  );
  if (entries.some(({ isFresh }) => !isFresh))
    keep(Object.fromEntries(entries.map(({ key, stamp, files }) => [key, { stamp, files }])));
  return entries.map(({ files }) => files);
}
