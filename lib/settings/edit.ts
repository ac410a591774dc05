import { Refusal } from '../base/errors.ts';
import { normalise, withLineEndsOf } from '../base/text.ts';
import { toYaml } from '../base/yaml.ts';
import type { Commands } from '../planning/commands.ts';
import { PROJECT_SETTINGS, parseSettings } from './settings.ts';

const entry = (tracker: string, prefix: string): string => toYaml({ [tracker]: prefix }).trim();

export function firstSettings(tracker: string, prefix: string, { checks, setup }: Commands): string {
  // An empty list here would override the one in the user's own settings.
  const list = (key: string, lines: string[]): string =>
    `${lines.length > 0 ? '' : '# '}${key}: ${JSON.stringify(lines).replaceAll('","', '", "')}`;
  return [
    '# Append only: a renamed prefix would orphan the names made with it.',
    'prefixes:',
    `  ${entry(tracker, prefix)}`,
    '',
    '# Shell lines that must pass before anything lands.',
    list('checks', checks),
    '',
    '# Shell lines to run in each new worktree.',
    list('setup', setup),
    '',
  ].join('\n');
}

/** Edits the text rather than the data, so that people's comments and layout stay. */
export function withPrefix(original: string, tracker: string, prefix: string): string {
  const text = normalise(original).replace(/(?<!\n)$/, '\n');
  const added = entry(tracker, prefix);
  const edits = [
    text.replace(
      /^prefixes:[ \t]*(?:#.*)?\n(?=(?:[ \t]*(?:#.*)?\n)*([ \t]+)\S|)/m,
      (line, indent = '  ') => `${line}${indent}${added}\n`,
    ),
    text.replace(/^prefixes:\s*\{(\s*\})?/m, (_, isEmpty) => `prefixes: { ${added}${isEmpty ? ' }' : ','}`),
    `${text}prefixes:\n  ${added}\n`.trimStart(),
  ];
  const edited = edits.find((candidate) => {
    try {
      return parseSettings(candidate, PROJECT_SETTINGS).prefixes?.[tracker] === prefix;
    } catch {
      return false;
    }
  });
  if (edited) return withLineEndsOf(original, (original.startsWith('\uFEFF') ? '\uFEFF' : '') + edited);
  throw new Refusal(`${PROJECT_SETTINGS} is laid out in a way that init cannot add to.`, {
    next: `Add this under prefixes by hand: ${added}`,
  });
}
