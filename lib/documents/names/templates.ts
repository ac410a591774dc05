import { didYouMean } from '../../base/suggest.ts';
import { escapeRegExp, listWords } from '../../base/text.ts';
import { formatPid, NUMBER_PATTERN, type Pid } from './pid.ts';
import { asciiWords, distinctSlug, SLUG_PATTERN } from './slug.ts';

export interface Naming {
  branch: string;
  pr: string;
  worktree: string;
}

export const DEFAULT_NAMING: Naming = {
  branch: '{prefix}-{n}-{slug}',
  pr: '{pid} {title}',
  worktree: '.worktrees/{branch}',
};

export const DEFAULT_TYPE = 'feat';

export interface Work {
  /** Work that has no issue has none. */
  pid?: Pid;
  title: string;
  slug: string;
  type?: string;
  /** The feature folder. */
  feature?: string;
  /** The name of the main checkout's folder. */
  repo: string;
}

const PLACEHOLDER = /\{(\w+)\}/g;
const SHARED = ['pid', 'prefix', 'n', 'slug', 'type', 'scope'];
const ALLOWED = { branch: SHARED, pr: [...SHARED, 'title'], worktree: [...SHARED, 'branch', 'repo'] };

/** No word after the first starts with a digit, so a scope can never be mistaken for the number beside it. */
const scopeOf = (feature = ''): string =>
  asciiWords(feature.split('/').at(-1) ?? '')
    .join('-')
    .replace(/-(?=\d)/g, '');

function render(template: string, work: Work, extra: Record<string, string>): string {
  const scope = scopeOf(work.feature);
  const values: Record<string, string> = {
    n: String(work.pid?.number),
    prefix: work.pid?.prefix ?? '',
    pid: work.pid ? formatPid(work.pid) : '',
    type: work.type ?? DEFAULT_TYPE,
    scope: scope || 'root',
    slug: work.slug,
    title: work.title,
    repo: work.repo,
    ...extra,
  };
  const shape = scope ? template : template.replaceAll('({scope})', '');
  return shape.replace(PLACEHOLDER, (_, name: string) => values[name] ?? '');
}

const inLowerCase = ({ pid }: Work): Record<string, string> =>
  pid ? { prefix: pid.prefix.toLowerCase(), pid: formatPid(pid).toLowerCase() } : {};

export const branchName = (naming: Naming, work: Work): string =>
  work.pid
    ? render(naming.branch, work, inLowerCase(work))
    : render('{type}/{slug}', work, { slug: distinctSlug(work.title, work.slug) });

export function prTitle(naming: Naming, work: Work): string {
  const withoutPid = naming.pr.replace(/\s*[([]?#?(?:\{pid\}|(?:\{prefix\}-)?\{n\})[)\]]?:?/g, '');
  return render(work.pid ? naming.pr : withoutPid, work, {}).trim();
}

export function worktreePath(naming: Naming, work: Work, branch: string): string {
  // Without a PID, the part of the path that would name it gives way to the branch.
  const withoutPid = naming.worktree.replace(/[^/]*\{(?:pid|prefix|n)\}.*$/, '{branch}');
  return render(work.pid ? naming.worktree : withoutPid, work, { ...inLowerCase(work), branch });
}

export interface ReadBack {
  number: number;
  prefix?: string;
  slug?: string;
  title?: string;
  type?: string;
}

/** Reads a name back through the template that made it. A worktree's path may have any folders in front. */
export function readBack(kind: keyof Naming, naming: Naming, name: string): ReadBack | undefined {
  const named = new Set<string>();
  const group = (key: string, pattern: string): string =>
    named.has(key) ? `(?:${pattern})` : `${named.add(key) && ''}(?<${key}>${pattern})`;
  const scope = '[a-z0-9]+(?:-[a-z][a-z0-9]*)*';
  const patterns: Record<string, () => string> = {
    '{n}': () => group('n', NUMBER_PATTERN),
    '{prefix}': () => group('prefix', '[A-Za-z][A-Za-z0-9]*'),
    '{slug}': () => group('slug', SLUG_PATTERN),
    '{type}': () => group('type', '[a-z]+'),
    '{title}': () => group('title', '.+'),
    '({scope})': () => `(?:\\(${scope}\\))?`,
    '{scope}': () => scope,
    '{repo}': () => '[^/]+',
  };
  const source = expand(kind, naming)
    .replace(/^(?:\.{0,2}\/|~\/)+/, '')
    .split(/(\(\{scope\}\)|\{\w+\})/)
    .map((part) => patterns[part]?.() ?? escapeRegExp(part))
    .join('');
  const groups = new RegExp(`${kind === 'worktree' ? '(?:^|/)' : '^'}${source}$`, 's').exec(name)?.groups;
  if (!groups?.n) return undefined;
  return {
    number: Number(groups.n),
    prefix: groups.prefix?.toUpperCase(),
    slug: groups.slug,
    title: groups.title,
    type: groups.type,
  };
}

const expand = (kind: keyof Naming, naming: Naming): string =>
  naming[kind].replaceAll('{branch}', () => naming.branch).replaceAll('{pid}', '{prefix}-{n}');

/** Why the PID could not be read back from names made by these templates, if it could not. */
export function namingProblems(naming: Naming): string[] {
  return (['branch', 'pr', 'worktree'] as const).flatMap((kind) => {
    const unknown = [...naming[kind].matchAll(PLACEHOLDER)]
      .map(([, name = '']) => name)
      .find((name) => !ALLOWED[kind].includes(name));
    if (unknown) {
      const known = listWords(ALLOWED[kind].map((name) => `{${name}}`));
      return `naming.${kind} has no placeholder {${unknown}}; it has ${known}.${didYouMean(unknown, ALLOWED[kind])}`;
    }
    const template = expand(kind, naming);
    if (!template.includes('{n}'))
      return `naming.${kind} should hold {n} or {pid}, so that the issue can be told from the name`;
    const isGlued = /[\d}]\{n\}|\{n\}[\d{]|[\w}]\{prefix\}|\{prefix\}[\w{]/.test(template);
    if (isGlued)
      return `naming.${kind} should set the number and the prefix apart from their neighbours, as in {prefix}-{n}-{slug}`;
    const isSurrounded =
      kind === 'pr' ? /\{(slug|title)\}.*\{n\}.*\{(slug|title)\}/ : /\{slug\}[^/]*\{n\}[^/]*\{slug\}/;
    return isSurrounded.test(template) ? `naming.${kind} should not have free text on both sides of the number` : [];
  });
}
