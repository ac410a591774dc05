// A manifest mixes three things: dependencies, how tests are run, and where the source is. Red and kept each need the
// change's dependencies with one of the others from the base.
import { posix } from 'node:path';
import { asObject, isObject, isText, prettyJson, tryParseJson } from '../base/json.ts';
import { normalise } from '../base/text.ts';
import type { Scripts } from './commands.ts';

export type ManifestPart = 'runner' | 'source';

const PACKAGE_KEYS: Record<ManifestPart, string[]> = {
  runner: ['scripts', 'config', 'jest', 'mocha', 'ava', 'tap', 'vitest', 'c8', 'nyc', 'jasmine', 'wireit'],
  source: ['main', 'module', 'browser', 'exports', 'imports', 'type', 'bin', 'types'],
};
const RUNNER_SECTION =
  /^\[\[?\s*(?:tool[.:](?:pytest|coverage|tox|nox|poe\b|taskipy|pdm\.scripts|hatch\.envs\.[\w-]+\.scripts)|coverage:|tox:|testenv|test\s*\]|lib\s*\]|profile\.test)/;
/** Single lines that steer a test run from outside any such section. */
const RUNNER_LINE = /^\s*(?:autotests|default-members|script-shell|node-options|if-present)\s*=/;

const parsed = (text: string): unknown => tryParseJson(normalise(text));

export function scriptsIn(packageJson: string): Scripts {
  const entries = Object.entries(asObject(asObject(parsed(packageJson)).scripts));
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => isText(entry[1])));
}

/** The change's manifest with one part as the base has it. If that part is the same, it is `after` itself. */
export function withPartOf(file: string, part: ManifestPart, before: string, after: string): string {
  if (posix.basename(file) === 'package.json') return packageWithPartOf(part, before, after);
  if (part === 'source') return after;
  const [old, current] = [splitRunnerLines(before), splitRunnerLines(after)];
  const gist = (lines: string[]): string => lines.filter((line) => /^\s*[^\s#]/.test(line)).join('\n');
  if (gist(old.runner) === gist(current.runner) && gist(old.steering) === gist(current.steering)) return after;
  return [...withSteering(current.rest, old.placed), ...old.runner, ''].join('\n');
}

function packageWithPartOf(part: ManifestPart, before: string, after: string): string {
  const [old, current] = [parsed(before || '{}'), parsed(after)];
  if (!isObject(old) || !isObject(current)) return after;
  // A runner that is not known here mostly keeps its settings under its own name.
  const programs = Object.values(scriptsIn(before)).map((line) => line.split(' ')[0] ?? '');
  const keys = [...PACKAGE_KEYS[part], ...(part === 'runner' ? programs : [])];
  const restored = Object.fromEntries(keys.map((key) => [key, old[key]]));
  if (part === 'runner' && current.scripts) restored.scripts = scriptsAsBefore(scriptsIn(before), scriptsIn(after));
  const isSame = keys.every((key) => JSON.stringify(restored[key]) === JSON.stringify(current[key]));
  return isSame ? after : prettyJson({ ...current, ...restored });
}

/** A new script that nothing old leads to can stay, so that adding one costs no run. A hook runs unasked, so it goes. */
function scriptsAsBefore(old: Scripts, current: Scripts): Scripts {
  const isHook = (name: string): boolean =>
    /^(?:(?:pre|post)?install|prepare)$/.test(name) || Object.hasOwn(old, name.replace(/^(?:pre|post)/, ''));
  return Object.fromEntries([
    ...Object.entries(current).filter(([name]) => Object.hasOwn(old, name) || !isHook(name)),
    ...Object.entries(old).map(([name, line]) => [name, isPlaceholder(line) ? (current[name] ?? line) : line]),
  ]);
}

/** What `npm init` writes for `test`. */
const isPlaceholder = (line: string): boolean => line.includes('no test specified');

interface Split {
  /** Whole sections. */
  runner: string[];
  steering: string[];
  /** Each steering line, with the heading that it stands under. */
  placed: [heading: string, line: string][];
  rest: string[];
}

const isHeading = (line: string): boolean => /^\[\[?[\w\s."':-]+\]\]?\s*(?:#.*)?$/.test(line);

/** For TOML and INI alike. It works on the text, so all else stays as it was written. */
function splitRunnerLines(text: string): Split {
  const split: Split = { runner: [], steering: [], placed: [], rest: [] };
  let heading = '';
  for (const line of normalise(text).split('\n')) {
    if (isHeading(line)) heading = line.trim();
    if (RUNNER_SECTION.test(heading)) split.runner.push(line);
    else if (RUNNER_LINE.test(line) && !/\[\s*$/.test(line)) {
      split.steering.push(line);
      split.placed.push([heading, line]);
    } else split.rest.push(line);
  }
  return split;
}

function withSteering(lines: readonly string[], placed: Split['placed']): string[] {
  const under = (heading: string): string[] => placed.filter(([own]) => own === heading).map(([, line]) => line);
  return [...under(''), ...lines.flatMap((line) => (isHeading(line) ? [line, ...under(line.trim())] : line))];
}
