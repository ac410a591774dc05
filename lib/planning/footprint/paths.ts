import { posix } from 'node:path';
import { escapeRegExp } from '../../base/text.ts';

/** One entry of a footprint: a file, a folder or a glob. */
export interface FileUse {
  /** Relative to the repository, with forward slashes, in the case that it was typed in. */
  path: string;
  /** Equal for all spellings of one file. */
  key: string;
  /** A task that only says "Create" may also change files that exist, so that is settled against the repository. */
  action?: 'create' | 'create-if-missing' | 'modify' | 'delete';
}

const MAX_ENTRY_LENGTH = 1000;
const LINE_SUFFIX = /(?::|#L)L?\d[\d\s,:L–+-]*$/;
const EXTENSION = /\.[a-z][a-z0-9]{0,9}$|\.[A-Z]{1,4}$/;
const PLAIN_PATH = /^[\w-][\w.-]*(?:\/[\w-][\w.-]*)*$/;

export const keyOf = (path: string): string =>
  path === '.' ? '**' : path.replace(/\/$/, '').normalize('NFC').toLowerCase();

export const hasExtension = (path: string): boolean => EXTENSION.test(path);

export const leavesRepository = (path: string): boolean => /^(?:\.\.(?:\/|$)|\/|~\/|[a-z]:\/)/i.test(path);

/** Reads an entry that is meant as one path, though it may carry line numbers and a remark. */
export function readFileUse(entry: string, root: string, action?: string): FileUse[] {
  const path =
    entry.length <= MAX_ENTRY_LENGTH && PLAIN_PATH.test(entry) ? entry : relativeTo(root, withoutRemark(entry));
  if (!path) return [];
  const stated = action === 'create' || action === 'modify' || action === 'delete' ? action : undefined;
  return [{ path, key: keyOf(path), action: stated ?? (/\(new(?: file)?\)/i.test(entry) ? 'create' : undefined) }];
}

function withoutRemark(entry: string): string {
  const text = entry.slice(0, MAX_ENTRY_LENGTH).trim();
  const quoted = /^([`"'])(.+?)\1/.exec(text)?.[2];
  const cut = [...text.matchAll(/ (?:--?|[–—]) | ?[(（](?=[^/]*$)| \(|: |：/g)].find(({ 0: mark, index }) => {
    const head = text.slice(0, index).replace(LINE_SUFFIX, '');
    // "Notes - old.md" and "report (1).pdf" are names, not a name and a remark.
    return (
      hasExtension(head) || head.length < index || (mark.includes(' ') && !hasExtension(text.replace(LINE_SUFFIX, '')))
    );
  });
  const head = quoted ?? text.slice(0, cut?.index);
  return head
    .replace(LINE_SUFFIX, '')
    .replace(/(?<=\.\w+)::?[A-Za-z_][\w.]*(?:\(\))?$/, '')
    .trim();
}

function relativeTo(root: string, spelling: string): string {
  if (!spelling) return '';
  const path = posix.normalize(spelling.replaceAll('\\', '/'));
  const top = `${root.replaceAll('\\', '/').replace(/\/$/, '')}/`;
  const relative = `${path}/`.toLowerCase().startsWith(top.toLowerCase()) ? path.slice(top.length) : path;
  return relative === '' || relative === './' ? '.' : relative;
}

const INSTRUCTION =
  /^(?:add|change|create|delete|edit|fix|in|modify|move|refactor|remove|rename|replace|search|see|the|update|use) /i;

/** Reads an entry that may be a path, a path with words after it, or a sentence that mentions paths or none. */
export function pathsInProse(entry: string, root: string): FileUse[] {
  // A space in the repository's own path must not split a word.
  const head = withoutRemark(entry.replace(new RegExp(`(?<![\\w.])${escapeRegExp(root)}/`, 'g'), './'));
  const words = head.split(/[\s,;，、]+/).map((word) => withoutRemark(word.replace(/^[(]|[.)]$/g, '')));
  const isPath = (word: string): boolean => hasExtension(word) || (word.includes('/') && /[/*]$/.test(word));
  const isOnePath =
    words.length === 1 || (hasExtension(head) && !words.slice(0, -1).some(isPath) && !INSTRUCTION.test(head));
  if (isOnePath) return readFileUse(entry, root);
  return words
    .filter((word, index) => isPath(word) || (index === 0 && word.includes('/')))
    .flatMap((word) => readFileUse(word, root));
}

/** One entry for each file, in its first spelling. A solution that creates a file anywhere is its creator. */
export function mergeUses(uses: readonly FileUse[]): FileUse[] {
  const byKey = new Map<string, FileUse>();
  for (const use of uses) {
    const first = byKey.get(use.key);
    if (!first) byKey.set(use.key, use);
    else if (use.action?.startsWith('create') && first.action !== 'create')
      byKey.set(use.key, { ...first, action: use.action });
  }
  return [...byKey.values()];
}
