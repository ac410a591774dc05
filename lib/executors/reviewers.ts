// How each vendor's program is started to review a branch, and where in its output the answer is.
import path from 'node:path';
import { asObject, asText, tryParseJson } from '../base/json.ts';

/** Each reads the brief on standard input, and gets no shell and no tool that writes. `home` is where Pathways is installed. */
export const REVIEWERS = {
  codex: (): string[] => [
    ...['exec', '--sandbox', 'read-only', '--config', 'features.shell_tool=false'],
    ...['--skip-git-repo-check', '--ephemeral', '--color', 'never', '-'],
  ],
  // Plan mode is not read-only without a terminal: the model may leave it, which approves everything.
  gemini: (home: string): string[] => [
    ...['--skip-trust', '--approval-mode', 'default'],
    `--admin-policy=${path.join(home, 'lib/executors/gemini-review-policy.toml')}`,
    ...['--output-format', 'json', '--prompt', 'Do the review that is described above.'],
  ],
  copilot: (): string[] => [
    ...['--silent', '--no-ask-user', '--no-auto-update', '--disable-builtin-mcps'],
    ...['--deny-tool=write', '--deny-tool=shell'],
  ],
};

export type LocalReviewer = keyof typeof REVIEWERS;

/** With these a branch could give its own reviewer hooks, servers and keys. */
export const isVendorConfiguration = (file: string): boolean =>
  /^(?:\.gemini\/|\.codex\/|\.copilot\/|\.github\/(?:hooks|copilot)\/|\.claude\/settings|\.mcp\.json$|\.env$)/.test(
    file,
  );

export const messageIn = (output: string): string => asText(asObject(tryParseJson(output)).response) ?? output;

/** The list that ends an answer. What a model says between its tool calls comes before it. */
export function listIn(answer: string): string {
  const text = answer.trimEnd().replace(/\n`{3,}$/, '');
  const starts = [...text.matchAll(/(?<=^[ \t]*|[.:] ?)\[(?=\s*[{\]])/gm)].slice(0, 50);
  const lists = starts.map(({ index }) => text.slice(index));
  return lists.find((list) => Array.isArray(tryParseJson(list))) ?? answer;
}
