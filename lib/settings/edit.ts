import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../base/errors.ts';
import { isObject } from '../base/json.ts';
import { escapeRegExp, normalise, withLineEndsOf } from '../base/text.ts';
import { toYaml } from '../base/yaml.ts';
import type { Proposals } from '../planning/proposals/proposals.ts';
import type { SettingsFile } from '../schemas/types.ts';
import { PROJECT_SETTINGS, parseSettings } from './settings.ts';

const entry = (tracker: string, prefix: string): string => toYaml({ [tracker]: prefix }).trim();

const EXPLANATIONS: Partial<Record<keyof SettingsFile, string>> = {
  checks: 'Shell lines that must pass before anything lands.',
  setup:
    'Shell lines to run in each new worktree, and before the checks. One with inputs is skipped while those are unchanged.',
  copy: 'Files that git ignores, and that worktrees and the checks need.',
  shared: 'Queue items do not take turns at these files. A conflict goes back to its executor.',
  naming: 'Claude Code lets a conversation enter a worktree unasked only if it is directly in .claude/worktrees/.',
  history: 'linear delivers no merge commits.',
  proof: 'enforce refuses work that passes only because a test was weakened. report lands it as unverified.',
};

const inline = (value: unknown): string => {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  return JSON.stringify(value);
};

function linesFor(key: string, value: unknown): string {
  if (typeof value === 'string' && /^[a-z]+$/.test(value)) return `${key}: ${value}`;
  if (!Array.isArray(value) || !value.some(isObject)) return `${key}: ${inline(value)}`;
  const item = (step: unknown): string =>
    isObject(step)
      ? Object.entries(step)
          .map(([name, part]) => `${name}: ${inline(part)}`)
          .join('\n    ')
      : inline(step);
  return [`${key}:`, ...value.map((step) => `  - ${item(step)}`)].join('\n');
}

const paragraphFor = (key: keyof SettingsFile, lines: string): string => `\n# ${EXPLANATIONS[key]}\n${lines}\n`;

export function firstSettings(
  tracker: string,
  prefix: string,
  { checks, setup, copy = [] }: Omit<Proposals, 'copy'> & Partial<Proposals>,
): string {
  // An empty list here would override the one in the user's own settings.
  const list = (key: keyof Proposals, values: unknown[]): string =>
    paragraphFor(key, `${values.length > 0 ? '' : '# '}${linesFor(key, values)}`);
  return [
    `# Append only: a renamed prefix would orphan the names made with it.\nprefixes:\n  ${entry(tracker, prefix)}\n`,
    list('checks', checks),
    list('setup', setup),
    copy.length > 0 ? list('copy', copy) : '',
  ].join('');
}

/** The first of some edits to the text that parses to what was meant, with the line ends and the mark of the original. */
function firstSound(original: string, edits: readonly string[], meant: SettingsFile): string | undefined {
  const edited = edits.find((candidate) => {
    try {
      return isDeepStrictEqual(parseSettings(candidate, PROJECT_SETTINGS), meant);
    } catch {
      return false;
    }
  });
  return edited && withLineEndsOf(original, (original.startsWith('\uFEFF') ? '\uFEFF' : '') + edited);
}

const cannotAdd = (next: string): Refusal =>
  new Refusal(`${PROJECT_SETTINGS} is laid out in a way that init cannot add to.`, { next });

/** Sets a top-level key that is missing or stands on one line. */
export function withSetting<Key extends keyof SettingsFile>(
  original: string,
  key: Key,
  value: SettingsFile[Key],
): string {
  const text = normalise(original).replace(/(?<!\n)$/, '\n');
  const [current, lines] = [parseSettings(original, PROJECT_SETTINGS), linesFor(key, value)];
  if (isDeepStrictEqual(current[key], value)) return original;
  const edits = [
    text.replace(new RegExp(`^${key}:[^#\\n]*?(?=[ \\t]+#|$)`, 'm'), () => lines),
    text.replace(new RegExp(`^# ${key}: \\[\\]$`, 'm'), () => lines),
    text + paragraphFor(key, lines),
    text.replace(new RegExp(`"?${key}"?:\\s*"?\\w+"?`), () => `"${key}": ${inline(value)}`),
    text.replace(/^\s*\{(\s*\})?/, (_, isEmpty) => `{ "${key}": ${inline(value)}${isEmpty ? ' }' : ','}`),
    text.replace(/^(?:`{3,}|~{3,}|\.\.\.)\s*$(?![\s\S]*^[`~]{3})/m, (end) => `${lines}\n${end}`),
  ];
  const edited = firstSound(original, edits, { ...current, [key]: value });
  if (edited) return edited;
  throw cannotAdd(`Add this by hand: ${key}: ${inline(value)}`);
}

export function withWorktreeName(original: string, worktree: string): string {
  const current = parseSettings(original, PROJECT_SETTINGS);
  const [text, naming] = [normalise(original), { ...current.naming, worktree }];
  const added = `worktree: ${inline(worktree)}`;
  const edits = [
    text.replace(
      /^naming:[ \t]*(?:#.*)?\n(?=(?:[ \t]*(?:#.*)?\n)*([ \t]+)\S|)/m,
      (line, indent = '  ') => `${line}${indent}${added}\n`,
    ),
    text.replace(/"?naming"?:\s*\{/, (opening) => `${opening} "worktree": ${inline(worktree)},`),
    text.replace(/(?<!\n)$/, '\n') + paragraphFor('naming', `naming:\n  ${added}`),
  ];
  return firstSound(original, edits, { ...current, naming }) ?? withSetting(original, 'naming', naming);
}

/** Edits the text rather than the data, so that people's comments and layout stay. */
export function withPrefix(original: string, tracker: string, prefix: string): string {
  const text = normalise(original).replace(/(?<!\n)$/, '\n');
  const added = entry(tracker, prefix);
  const edits = [
    text.replace(new RegExp(`(?<=^[ \\t]+)${escapeRegExp(tracker)}:(?=[ \\t]*(?:#.*)?$)`, 'm'), added),
    text.replace(
      /^prefixes:[ \t]*(?:#.*)?\n(?=(?:[ \t]*(?:#.*)?\n)*([ \t]+)\S|)/m,
      (line, indent = '  ') => `${line}${indent}${added}\n`,
    ),
    text.replace(/^prefixes:\s*\{(\s*\})?/m, (_, isEmpty) => `prefixes: { ${added}${isEmpty ? ' }' : ','}`),
    `${text}prefixes:\n  ${added}\n`.trimStart(),
  ];
  const current = parseSettings(original, PROJECT_SETTINGS);
  const edited = firstSound(original, edits, { ...current, prefixes: { ...current.prefixes, [tracker]: prefix } });
  if (edited) return edited;
  throw cannotAdd(`Add this under prefixes by hand: ${added}`);
}
