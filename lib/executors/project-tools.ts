// The command prefixes that work on a project needs. None is a bare interpreter or launcher, which would allow anything.
import { posix } from 'node:path';
import { asObject, asText, tryParseJson } from '../base/json.ts';
import { normalise } from '../base/text.ts';
import { scriptsIn } from '../proof/manifests.ts';

/** The files at the top of the project. */
export interface Manifests {
  has(name: string): boolean;
  /** Empty for one that is not there. */
  read(name: string): string;
}

const NODE_TOOLS = [
  ...['jest', 'vitest', 'mocha', 'ava', 'tap', 'jasmine', 'uvu', 'playwright test'],
  ...['tsc', 'vue-tsc', 'svelte-check', 'tsd', 'eslint', 'biome', 'oxlint', 'prettier', 'xo', 'stylelint'],
];
const TOOL_OF_PACKAGE: Record<string, string> = {
  typescript: 'tsc',
  '@biomejs/biome': 'biome',
  '@playwright/test': 'playwright test',
};
const PYTHON_TOOLS = [
  'pytest',
  'unittest',
  'tox',
  'nox',
  'mypy',
  'pyright',
  'ruff',
  'black',
  'flake8',
  'isort',
  'pylint',
];
const PYTHON_MANIFESTS = [
  'pyproject.toml',
  'setup.cfg',
  'setup.py',
  'tox.ini',
  'pytest.ini',
  'requirements.txt',
  'requirements-dev.txt',
];
const COMMANDS_BY_MANIFEST: Record<string, string[]> = {
  'Cargo.toml': ['cargo test', 'cargo build', 'cargo check', 'cargo clippy', 'cargo fmt'],
  'go.mod': ['go test', 'go build', 'go vet', 'go fmt', 'go mod tidy', 'gofmt'],
};
const RUNNERS = new Set([
  ...NODE_TOOLS,
  ...PYTHON_TOOLS,
  ...Object.values(COMMANDS_BY_MANIFEST).flat(),
  ...[
    'npm',
    'pnpm',
    'yarn',
    'bun',
    'deno',
    'dotnet',
    'swift',
    'mix',
    'mvn',
    'mvnw',
    'gradle',
    'gradlew',
    'rake',
    'rails',
  ].map((program) => `${program} test`),
  ...['rspec', 'rubocop', 'phpunit', 'ctest', '--test'],
]);
/** What may stand before a runner: a program that only starts it, a flag, or a variable. */
const LEAD_IN =
  /^(?:npx|pnpm|yarn|bunx|exec|run|uv|poetry|pdm|pipenv|bundle|env|cross-env|c8|nyc|node|tsx|python[\d.]*|-.*|\w+=.*)$/;
/** A script with such a name changes the world outside the worktree. */
const REACHES_OUT = /deploy|publish|release|push|upload|^(?:pre|post)?version$/i;

/** Vendors judge each part of a compound line by itself. */
export const partsOf = (line: string): string[] =>
  line
    .trim()
    .split(/\s*(?:&&|\|\||[;|\n])\s*/)
    .filter(Boolean);

/** Each known runner in a line, without the arguments after it, so that it can be given a single test. */
export function runnersIn(line: string): string[] {
  return partsOf(line).flatMap((part) => {
    const words = part.split(/\s+/);
    for (const [index, word] of words.entries()) {
      const name = posix.basename(word);
      const length = RUNNERS.has(`${name} ${words[index + 1]}`) ? 2 : Number(RUNNERS.has(name));
      if (length > 0) return [words.slice(0, index + length).join(' ')];
      if (!LEAD_IN.test(name) && !/^--(?:import|require|loader)$/.test(words[index - 1] ?? '')) break;
    }
    return [];
  });
}

function nodeTools({ has, read }: Manifests): string[] {
  const manifest = asObject(tryParseJson(normalise(read('package.json'))));
  const locks = { pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock', bun: 'bun.lock' };
  const manager =
    /^(?:pnpm|yarn|bun)(?=@)/.exec(asText(manifest.packageManager) ?? '')?.[0] ??
    Object.entries(locks).find(([, lock]) => has(lock))?.[0] ??
    'npm';
  const scripts = Object.entries(scriptsIn(read('package.json'))).filter(
    ([name]) => /^\w[\w:.-]*$/.test(name) && !REACHES_OUT.test(name),
  );
  // Without `run`, a name could be one of the manager's own verbs, such as `exec`.
  const isShort = (name: string): boolean =>
    name === 'test' || (manager !== 'npm' && /^(?:test|lint|build|check|format|type-?check)\b/.test(name));
  const runners = scripts.flatMap(([, line]) => runnersIn(line));
  const packages = Object.keys({ ...asObject(manifest.dependencies), ...asObject(manifest.devDependencies) });
  const tools = NODE_TOOLS.filter(
    (tool) => runners.includes(tool) || packages.some((name) => (TOOL_OF_PACKAGE[name] ?? name) === tool),
  );
  const launchers = { pnpm: ['pnpm exec ', 'pnpm '], yarn: ['yarn '], bun: ['bunx '] }[manager] ?? [];
  return [
    ...scripts.flatMap(([name]) => [`${manager} run ${name}`, ...(isShort(name) ? [`${manager} ${name}`] : [])]),
    ...runners,
    ...(runners.some((runner) => /\bnode\b.* --test$/.test(runner)) ? ['node --test'] : []),
    ...tools.flatMap((tool) => ['npx ', 'node_modules/.bin/', ...launchers].map((launcher) => launcher + tool)),
  ];
}

function pythonTools({ has, read }: Manifests): string[] {
  if (!PYTHON_MANIFESTS.some(has)) return [];
  const words = new Set(['pytest', 'unittest', ...PYTHON_MANIFESTS.flatMap((name) => read(name).split(/\W+/))]);
  const managers = ['uv', 'poetry', 'pdm'].filter((name) => has(`${name}.lock`));
  const launchers = ['', 'python -m ', 'python3 -m ', ...managers.map((name) => `${name} run `)];
  return PYTHON_TOOLS.filter((tool) => words.has(tool)).flatMap((tool) => launchers.map((launcher) => launcher + tool));
}

/** A Makefile's other targets, such as `install`, often reach outside the project. */
const makeTargets = ({ read }: Manifests): string[] =>
  (read('Makefile').match(/^(?:test|check|lint|build|format|fmt|typecheck)[\w-]*(?=\s*:(?!=))/gm) ?? [])
    .filter((target) => !REACHES_OUT.test(target))
    .map((target) => `make ${target}`);

export const toolsOf = (manifests: Manifests): string[] => [
  ...nodeTools(manifests),
  ...pythonTools(manifests),
  ...makeTargets(manifests),
  ...Object.entries(COMMANDS_BY_MANIFEST).flatMap(([name, commands]) => (manifests.has(name) ? commands : [])),
];
