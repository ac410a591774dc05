// Spares look-ups the parsing of every ADR, and a git process for every worktree. Deleting its files loses nothing.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { codeOf, Refusal } from '../../base/errors.ts';
import { asObject, asTexts, isObject, type JsonObject } from '../../base/json.ts';
import { type AdrDocument, type AdrRecord, readAdr } from '../../documents/adr/record.ts';
import { isInAdrFolder } from '../../documents/names/pid.ts';
import { namesIn, readObjectOrEmpty, unlessMissing } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { listFiles } from '../../git/files.ts';
import { findLayout, privatePath } from '../../git/layout.ts';
import { installedPath } from '../../system/install.ts';
import type { Project } from '../project.ts';

/** Fewer ADRs, or fewer worktrees, are read afresh about as quickly as a cache is. */
const WORTH_KEEPING = { adrs: 10, worktrees: 5 };
/** Other branches' versions of ADRs that stay in the cache. */
const SPARE_RECORDS = 200;

const digest = (...parts: string[]): string => createHash('sha1').update(parts.join('\0')).digest('base64');

function stampOf(file: string): string {
  const stat = unlessMissing(() => fs.statSync(file, { throwIfNoEntry: false }));
  return stat ? `${stat.ctimeMs}:${stat.size}:${stat.ino}` : '';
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

function open(project: Project, name: string): { kept: JsonObject; keep(entries: JsonObject): void } {
  const file = privatePath(project.layout, 'cache', name);
  return {
    kept: ifPossible(() => readObjectOrEmpty(file)) ?? {},
    keep: (entries) => ifPossible(() => writeText(file, JSON.stringify(entries))),
  };
}

/** Kept by content, so that all worktrees share them and no edit can be missed. */
export function recordsOf(project: Project, documents: readonly AdrDocument[]): AdrRecord[] {
  const prefixes = Object.values(project.settings.prefixes);
  if (documents.length < WORTH_KEEPING.adrs) return documents.flatMap((document) => readAdr(document, prefixes) ?? []);
  const readers = installedPath('lib', 'documents', 'adr');
  const version = digest(...prefixes, ...namesIn(readers).map((name) => stampOf(path.join(readers, name))));
  const { kept, keep } = open(project, 'adrs.json');
  const used = new Map(
    documents.map((document) => {
      const key = digest(version, document.path, document.home, document.text);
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

export interface IssueWorktree {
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
  const { kept, keep } = open(project, 'adr-worktrees.json');
  const entries = await Promise.all(
    worktrees.map(async (worktree) => {
      const key = `${worktree.number} ${worktree.folder}`;
      const last = asObject(kept[key]);
      const known = asTexts(last.files);
      const watched = unique(['docs/adr', ...folders, ...known.map(path.posix.dirname)]);
      const index = path.join(findLayout(worktree.folder)?.gitDir ?? '', 'index');
      const stamp = digest(stampOf(index), ...watched.map((folder) => stampOf(`${worktree.folder}/${folder}`)));
      const isFresh = last.stamp === stamp;
      return { key, isFresh, stamp, files: isFresh ? known : await ask(worktree) };
    }),
  );
  if (entries.some(({ isFresh }) => !isFresh))
    keep(Object.fromEntries(entries.map(({ key, stamp, files }) => [key, { stamp, files }])));
  return entries.map(({ files }) => files);
}
