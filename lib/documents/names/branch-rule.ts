import { escapeRegExp } from '../../base/text.ts';
import { SLUG_PATTERN } from './slug.ts';
import type { Naming } from './templates.ts';

/** Queues keep their branches under this folder. */
export const QUEUE_BRANCHES = 'pathways';

/** Or under this one, since git cannot have a branch and a folder of branches by one name. */
export const SPARE_QUEUE_BRANCHES = 'pathways-queues';

export const isQueueBranch = (branch: string): boolean =>
  [QUEUE_BRANCHES, SPARE_QUEUE_BRANCHES].some((folder) => branch.startsWith(`${folder}/`));

/** Branches that tools make under names of their own. */
export const EXEMPT_BRANCHES = [
  '~DEFAULT_BRANCH',
  ...[QUEUE_BRANCHES, SPARE_QUEUE_BRANCHES, 'dependabot', 'renovate', 'gh-readonly-queue'].map(
    (folder) => `${folder}/**/*`,
  ),
  'revert-*',
];

/** A regular expression, in the syntax that GitHub takes, for the branches of issues and of work that has no issue. */
export function branchPattern({ branch }: Naming, prefixes: readonly string[], types: readonly string[]): string {
  const oneOf = (words: readonly string[]): string => `(?:${words.map((word) => word.toLowerCase()).join('|')})`;
  const patterns: Record<string, string> = {
    '{prefix}': oneOf(prefixes),
    '{pid}': `${oneOf(prefixes)}-[0-9]+`,
    '{n}': '[0-9]+',
    '{slug}': SLUG_PATTERN,
    '{scope}': SLUG_PATTERN,
    '{type}': oneOf(types),
  };
  const from = (template: string): string =>
    template
      .split(/(\{\w+\})/)
      .map((part) => patterns[part] ?? escapeRegExp(part).replaceAll('\\/', '/'))
      .join('');
  return `^(?:${from(branch)}|${from('{type}/{slug}')})$`;
}
