import { homedir } from 'node:os';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { readTextIfPresent } from '../../files/read.ts';
import { LOCAL_SETTINGS, loadSettings, PROJECT_SETTINGS, parseSettings } from '../../settings/settings.ts';
import { readOwnSettings, settingsFile } from '../../settings/sources.ts';
import type { Finding } from './finding.ts';

/** Each file by itself, so that all their faults show at once, and then what they say together. Paths are absolute. */
export function settingsFindings(root: string): Finding[] {
  const files = unique([
    settingsFile(root, LOCAL_SETTINGS),
    settingsFile(root, PROJECT_SETTINGS),
    path.join(homedir(), PROJECT_SETTINGS),
  ]);
  const texts = new Map<string, string>();
  const finding = (file: string, problem: string): Finding => ({
    kind: 'settings',
    file,
    line: lineOf(problem, texts.get(file) ?? ''),
    problem: `${problem.replace(file, 'It').replace(/\.$/, '')}.`,
    remedy: 'Mend it in an editor.',
  });
  const alone = files.flatMap((file) =>
    problemsOf(() => {
      const isProjects = file === settingsFile(root, PROJECT_SETTINGS);
      texts.set(file, (isProjects ? readOwnSettings(root, PROJECT_SETTINGS) : readTextIfPresent(file)) ?? '');
      parseSettings(texts.get(file) ?? '', file);
    }).map((problem) => finding(file, problem)),
  );
  if (alone.length > 0) return alone;
  return problemsOf(() => loadSettings(root)).map((problem) =>
    finding(files.find((file) => lineOf(problem, texts.get(file) ?? '')) ?? path.join(root, PROJECT_SETTINGS), problem),
  );
}

function problemsOf(read: () => void): readonly string[] {
  try {
    read();
    return [];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error.advice.items ?? [error.message];
  }
}

/** A problem names its line, or starts with the path of its key, as in `naming.branch`. */
function lineOf(problem: string, text: string): number | undefined {
  const stated = /(?:at line |\.yml:)(\d+)/.exec(problem)?.[1];
  if (stated) return Number(stated);
  const keys = text.split('\n').map((line) => /^\s*["']?([^"':]+)/.exec(line)?.[1]);
  let found = -1;
  for (const key of problem.split(/[\s[]/)[0]?.split('.') ?? []) found = Math.max(found, keys.indexOf(key, found + 1));
  return found === -1 ? undefined : found + 1;
}
