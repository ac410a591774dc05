// The `checks`, `setup` and `copy` that a project's own files suggest. Each must work in a room, which starts with nothing
// but the commit.
import { posix } from 'node:path';
import { normalise, shellWord } from '../../base/text.ts';
import { nodeProposal } from './node.ts';
import { mayHoldTests, pythonProposal } from './python.ts';
import type { Proposal, Stack } from './stack.ts';

export interface Proposals extends Proposal {
  copy: string[];
}

const OTHER_CHECKS: [marker: RegExp, check: string][] = [
  [/^pom\.xml$/, 'mvn --batch-mode verify'],
  [/^gradlew$/, './gradlew check'],
  [/^[^/]+\.(?:slnx?|csproj)$/, 'dotnet test'],
  [/^mix\.exs$/, 'mix test'],
  [/^\.rspec$/, 'bundle exec rspec'],
];

/** Copying what an installer made would bring the main checkout's packages back into the room. */
const NEVER_COPIED = /(?:^|\/)(?:node_modules|\.?venv|\.worktrees|worktrees|\.workflow)(?:\/|$)/;

/** The files whose text a proposal may read. */
export const isTelling = (file: string): boolean =>
  /(?:^|\/)package\.json$|^(?:pyproject\.toml|setup\.(?:cfg|py)|tox\.ini|Cargo\.toml|go\.work|Makefile|pom\.xml|\.npmrc|pnpm-workspace\.yaml|[^/]*requirements[^/]*\.txt|requirements\/[^/]+\.txt)$/.test(
    file,
  ) || mayHoldTests(file);

/** The folders inside the project that a go.work uses. */
function goModulesIn(work: string): string[] {
  return [...work.replace(/\/\/.*/g, '').matchAll(/^\s*use\s*(?:\(([^)]*)\)|(.+))/gm)]
    .flatMap(([, block, single = '']) => (block ?? single).match(/"[^"]+"|\S+/g) ?? [])
    .map((word) => posix.normalize(word.replaceAll('"', '')).replace(/\/$/, ''))
    .filter((folder) => !/^(?:\/|\.\.)/.test(folder))
    .map((folder) => (folder === '.' ? folder : `./${folder}`));
}

/** Cargo and Go fetch what they need by themselves, into caches that go by content. */
function compiledChecks({ files, read }: Stack): string[] {
  const isWorkspace = /^\s*\[workspace[\].]/m.test(read('Cargo.toml') ?? '');
  const modules = goModulesIn(read('go.work') ?? '');
  const goPackages = modules.length > 0 ? modules : files.includes('go.mod') ? ['.'] : [];
  return [
    ...(files.includes('Cargo.toml') ? [isWorkspace ? 'cargo test --workspace' : 'cargo test'] : []),
    ...(goPackages.length > 0 ? [`go test ${goPackages.map((folder) => shellWord(`${folder}/...`)).join(' ')}`] : []),
  ];
}

export function proposeSettings(given: Stack): Proposals {
  const stack = { ...given, read: (file: string) => normalise(given.read(file) ?? '') || undefined };
  const { files, read, included } = stack;
  const [node, python] = [nodeProposal(stack), pythonProposal(stack)];
  const others = OTHER_CHECKS.filter(([marker]) => files.some((file) => marker.test(file))).map(([, check]) => check);
  const checks = [...node.checks, ...python.checks, ...compiledChecks(stack), ...others];
  const makeTarget = /^(test|check):/m.exec(read('Makefile') ?? '')?.[1];
  return {
    checks: checks.length === 0 && makeTarget ? [`make ${makeTarget}`] : checks,
    setup: [...node.setup, ...python.setup],
    copy: included.filter((entry) => !NEVER_COPIED.test(entry)).map((entry) => entry.replace(/\/$/, '')),
  };
}
