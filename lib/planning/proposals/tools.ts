// Tools that walk the whole project, and so find every file again in each worktree inside it. Each line that we advise
// is anchored at the project's top: a pattern that matches anywhere also matches a worktree's own path, and hides all of it.
import { asObject, asText, tryParseJson } from '../../base/json.ts';
import { listWords, normalise } from '../../base/text.ts';
import type { ReadProjectFile } from './stack.ts';

export interface ToolAdvice {
  tool: string;
  /** From the top of the project. It may not exist yet. */
  file: string;
  problem: string;
  /** Where in the file `line` goes. */
  place: string;
  line: string;
}

interface Surroundings {
  read: ReadProjectFile;
  /** Those that hold worktrees, from the top of the project and with no final slash. */
  folders: readonly string[];
  uses(tool: string): boolean;
  /** The first of these files that exists. */
  firstOf(files: readonly string[]): string | undefined;
}

const scripts = (stem: string): string[] => ['js', 'ts', 'mjs', 'cjs', 'mts', 'cts'].map((end) => `${stem}.${end}`);
const quoted = (patterns: readonly string[], mark = "'"): string => patterns.map((one) => mark + one + mark).join(', ');
const withoutComments = (text = ''): string => text.replace(/^[ \t]*(?:\/\/.*|\/\*[\s\S]*?\*\/)/gm, '');
const stringsIn = (text: string): string[] => [...text.matchAll(/(["'`])([^"'`\n]*)\1/g)].map(([, , one = '']) => one);
const linesOf = (text = ''): string[] => text.split('\n').map((line) => line.trim());

/** The strings in every list under this key. A list may hold a bracket inside a string. */
const listed = (text: string, key: string): string[] =>
  [...text.matchAll(new RegExp(`\\b${key}["']?\\s*[:(]\\s*\\[((?:"[^"\\n]*"|'[^'\\n]*'|[^\\]"'])*)`, 'g'))].flatMap(
    ([, list = '']) => stringsIn(list),
  );

function covers(pattern: string, folder: string): boolean {
  const named = pattern
    .replace(/^(?:\*\*\/|\.?\/)/, '')
    .replace(/(?:\/\*{0,2})+$/, '')
    .replaceAll('\\', '');
  const isHidden = named === '.*' && folder.startsWith('.');
  return (
    isHidden || `${folder}/`.startsWith(`${named}/`) || (pattern.startsWith('**/') && folder.endsWith(`/${named}`))
  );
}

const uncovered = (folders: readonly string[], patterns: readonly string[]): string[] =>
  folders.filter((folder) => !patterns.some((pattern) => covers(pattern, folder)));

function advise(
  tool: string,
  file: string,
  folders: readonly string[],
  place: string,
  line: string,
): ToolAdvice | undefined {
  if (folders.length === 0) return undefined;
  const problem = `${tool} also reads the worktrees in ${listWords(folders.map((folder) => `${folder}/`))}.`;
  return { tool, file, problem, place, line };
}

function jest({ read, folders, uses, firstOf }: Surroundings): ToolAdvice | undefined {
  const own = firstOf([...scripts('jest.config'), 'jest.config.json']);
  if (!own && !uses('jest')) return undefined;
  const file = own ?? 'package.json';
  const text = own ? withoutComments(read(own)) : JSON.stringify(manifestOf(read).jest ?? {});
  const isNarrow = (folder: string): boolean => !/^(?:<rootDir>)?[./]*$/.test(folder);
  const [roots, rootDir] = [listed(text, 'roots'), /\brootDir["']?\s*:\s*["']([^"']*)/.exec(text)?.[1] ?? ''];
  if (isNarrow(rootDir) || (roots.length > 0 && roots.every(isNarrow))) return undefined;

  // `testPathIgnorePatterns` alone would leave jest warning of each package and mock that it sees twice.
  const key = 'modulePathIgnorePatterns';
  const anchored = listed(text, key).flatMap((pattern) => /^\^?<rootDir>(\/.+)/.exec(pattern)?.[1] ?? []);
  const loose = [...listed(text, key), ...listed(text, 'testPathIgnorePatterns')].filter(
    (pattern) =>
      pattern.length > 2 &&
      !pattern.includes('<rootDir>') &&
      folders.some((folder) => `/${folder}/`.includes(pattern.replaceAll('\\', ''))),
  );
  const missing = loose.length > 0 ? folders : uncovered(folders, anchored);
  const mark = file.endsWith('.json') ? '"' : "'";
  const patterns = quoted(
    missing.map((folder) => `<rootDir>/${folder}/`),
    mark,
  );
  const line = `${mark === '"' ? `"${key}"` : key}: [${patterns}]`;
  const advice = advise('jest', file, missing, own ? 'in the configuration' : 'under "jest"', line);
  if (!advice || loose.length === 0) return advice;
  return {
    ...advice,
    problem: `jest ignores ${quoted(loose, mark)} at any depth, so it finds no tests inside a worktree.`,
    place: `in place of ${quoted(loose, mark)}`,
  };
}

function vitest({ read, folders, uses, firstOf }: Surroundings): ToolAdvice | undefined {
  const own = firstOf(scripts('vitest.config'));
  if (!own && !uses('vitest')) return undefined;
  const file = own ?? firstOf(scripts('vite.config'));
  const text = withoutComments(file && read(file));
  // Coverage and plugins have an `include` and an `exclude` too, in objects of their own.
  const options = ownKeysOf(text.split(/\btest\s*:\s*\{/)[1] ?? '');
  const include = listed(options, 'include');
  const isNarrow = include.length > 0 && include.every((pattern) => !/^(?:\.\/)?\*\*/.test(pattern));
  if (isNarrow || /\bdir\s*:\s*["'](?:\.\/)?\w/.test(options)) return undefined;
  const missing = uncovered(folders, listed(options, 'exclude'));
  const line = `exclude: [...configDefaults.exclude, ${quoted(missing.map((folder) => `${folder}/**`))}]`;
  return advise(
    'vitest',
    file ?? 'vitest.config.mjs',
    missing,
    "under `test`, with configDefaults from 'vitest/config'",
    line,
  );
}

/** The text of an object that is open already, without the objects inside it. */
function ownKeysOf(text: string): string {
  let [depth, own] = [0, ''];
  for (const [token] of text.matchAll(/"[^"\n]*"|'[^'\n]*'|[\s\S]/g)) {
    if (token === '{') depth++;
    else if (token === '}' && --depth < 0) break;
    else if (depth === 0) own += token;
  }
  return own;
}

function eslint({ read, folders, firstOf }: Surroundings): ToolAdvice | undefined {
  const file = firstOf(scripts('eslint.config'));
  if (file) {
    const text = withoutComments(read(file));
    const fromGit = /includeIgnoreFile|gitignore\(/.test(text) ? linesOf(read('.gitignore')) : [];
    const missing = uncovered(folders, [...listed(text, 'ignores'), ...listed(text, 'globalIgnores'), ...fromGit]);
    const line = `{ ignores: [${quoted(missing.map((folder) => `${folder}/`))}] }`;
    return advise('eslint', file, missing, 'as an entry of its own', line);
  }
  if (!firstOf(['', '.js', '.cjs', '.json', '.yml', '.yaml'].map((end) => `.eslintrc${end}`))) return undefined;
  // With this older kind of configuration, eslint leaves out hidden folders by itself.
  return inIgnoreFile('eslint', '.eslintignore', uncovered(folders, ['.*', ...linesOf(read('.eslintignore'))]));
}

function prettier({ read, folders, uses, firstOf }: Surroundings): ToolAdvice | undefined {
  const own = ['.prettierrc', '.prettierrc.json', '.prettierignore', ...scripts('prettier.config')];
  if (!uses('prettier') && !firstOf(own)) return undefined;
  const isOld = /^\D*[12]\./.test(asText(dependenciesOf(read).prettier) ?? '');
  const ignored = [...linesOf(read('.prettierignore')), ...(isOld ? [] : linesOf(read('.gitignore')))];
  return inIgnoreFile('prettier', '.prettierignore', uncovered(folders, ignored));
}

/** Biome 2 does not even start while it sees a worktree's copy of its configuration, whatever `includes` names. */
function biome({ read, folders, firstOf }: Surroundings): ToolAdvice | undefined {
  const file = firstOf(['biome.json', 'biome.jsonc']);
  if (!file) return undefined;
  const text = withoutComments(read(file));
  const version = asText(dependenciesOf(read)['@biomejs/biome']) ?? /schemas\/([\d.]+)/.exec(text)?.[1] ?? '';
  const [major = 2, minor = 0] = version.match(/\d+/g)?.map(Number) ?? [];
  const followsGit = /"useIgnoreFile"\s*:\s*true/.test(text);
  const readsInfoExclude = major > 2 || (major === 2 && minor >= 6);
  if (followsGit && readsInfoExclude) return undefined;

  const options = ownKeysOf(text.split(/"files"\s*:\s*\{/)[1] ?? '');
  const includes = listed(options, 'includes');
  const negated = includes.flatMap((pattern) => /^!+(.+)/.exec(pattern)?.[1] ?? []);
  const fromGit = followsGit ? linesOf(read('.gitignore')) : [];
  const missing = uncovered(folders, [...negated, ...listed(options, 'ignore'), ...fromGit]);
  if (major < 2) return advise('biome', file, missing, 'under "files"', `"ignore": [${quoted(missing, '"')}]`);
  const patterns = quoted(
    missing.map((folder) => `!${folder}`),
    '"',
  );
  return includes.length > 0
    ? advise('biome', file, missing, 'at the end of "includes" under "files"', patterns)
    : advise('biome', file, missing, 'under "files"', `"includes": ["**", ${patterns}]`);
}

const inIgnoreFile = (tool: string, file: string, folders: readonly string[]): ToolAdvice | undefined =>
  advise(tool, file, folders, 'at the end', folders.map((folder) => `/${folder}/`).join('\n'));

const manifestOf = (read: ReadProjectFile) => asObject(tryParseJson(read('package.json') ?? ''));

function dependenciesOf(read: ReadProjectFile) {
  const manifest = manifestOf(read);
  return { ...asObject(manifest.dependencies), ...asObject(manifest.devDependencies) };
}

/** Configuration is read as text and never run, so what it imports or computes is not seen. */
export function adviseTools(readRaw: ReadProjectFile, folders: readonly string[]): ToolAdvice[] {
  const read: ReadProjectFile = (file) => {
    const text = readRaw(file);
    return text && normalise(text);
  };
  const [manifest, dependencies] = [manifestOf(read), dependenciesOf(read)];
  const words = Object.values(asObject(manifest.scripts)).flatMap((script) => String(script).split(/[\s;&|]+/));
  const surroundings: Surroundings = {
    read,
    folders,
    uses: (tool) => tool in dependencies || tool in manifest || words.includes(tool),
    firstOf: (files) => files.find((file) => read(file) !== undefined),
  };
  return [jest, vitest, eslint, prettier, biome].flatMap((tool) => tool(surroundings) ?? []);
}

export const describeAdvice = ({ problem, place, line }: ToolAdvice): string =>
  `${problem} Add this ${place}, keeping any other patterns:\n${line.replace(/^/gm, '    ')}`;
