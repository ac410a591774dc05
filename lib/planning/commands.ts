import { asObject, asText, tryParseJson } from '../base/json.ts';
import { normalise } from '../base/text.ts';

/** Reads a file at the project's root. */
export type ReadProjectFile = (name: string) => string | undefined;

export interface Commands {
  checks: string[];
  setup: string[];
}

const NODE_INSTALLERS: [lockfile: string, manager: string, install: string][] = [
  ['pnpm-lock.yaml', 'pnpm', 'pnpm install --frozen-lockfile'],
  ['yarn.lock', 'yarn', 'yarn install --frozen-lockfile'],
  ['bun.lock', 'bun', 'bun install --frozen-lockfile'],
  ['package-lock.json', 'npm', 'npm ci'],
];

const OTHER_CHECKS: [marker: RegExp, check: string][] = [
  [/^Cargo\.toml$/, 'cargo test'],
  [/^go\.mod$/, 'go test ./...'],
  [/^pom\.xml$/, 'mvn --batch-mode verify'],
  [/^gradlew$/, './gradlew check'],
  [/\.(?:slnx?|csproj)$/, 'dotnet test'],
  [/^mix\.exs$/, 'mix test'],
  [/^\.rspec$/, 'bundle exec rspec'],
];

/** The checks and setup that a project's own files suggest. `names` are the entries at its root. */
export function proposeCommands(names: readonly string[], read: ReadProjectFile): Commands {
  const node = nodeCommands(names, read);
  const usesPytest = ['pyproject.toml', 'setup.cfg', 'tox.ini', 'requirements.txt'].some((name) =>
    read(name)?.includes('pytest'),
  );
  const python =
    usesPytest || names.includes('pytest.ini') ? [names.includes('uv.lock') ? 'uv run pytest' : 'pytest'] : [];
  const others = OTHER_CHECKS.filter(([marker]) => names.some((name) => marker.test(name))).map(([, check]) => check);
  const checks = [...node.checks, ...python, ...others];
  const makeTarget = /^(test|check):/m.exec(read('Makefile') ?? '')?.[1];
  return { checks: checks.length === 0 && makeTarget ? [`make ${makeTarget}`] : checks, setup: node.setup };
}

function nodeCommands(names: readonly string[], read: ReadProjectFile): Commands {
  const manifest = asObject(tryParseJson(normalise(read('package.json') ?? '')));
  const [, manager = 'npm', install] = NODE_INSTALLERS.find(([lockfile]) => names.includes(lockfile)) ?? [];
  const isReal = (script: string): boolean =>
    !/^$|no test specified/.test(asText(asObject(manifest.scripts)[script]) ?? '');
  const hasDependencies =
    Object.keys({ ...asObject(manifest.dependencies), ...asObject(manifest.devDependencies) }).length > 0;
  return {
    checks: ['lint', 'typecheck', 'test']
      .filter(isReal)
      .map((script) => (script === 'test' && manager !== 'bun' ? `${manager} test` : `${manager} run ${script}`)),
    setup: install && (hasDependencies || manifest.workspaces) ? [install] : [],
  };
}
