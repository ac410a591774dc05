// What part a file plays in a proof, told from its path.
import { posix } from 'node:path';
import { matcherFor } from '../planning/footprint/overlap.ts';

/** A `manifest` holds dependencies, and may also say how tests are run. A `note` can make no test pass or fail. */
export type Role = 'test' | 'runner' | 'manifest' | 'dependencies' | 'note' | 'source';

const TEST_FOLDER =
  /(?:^|\/)(?:tests?|specs?|__tests__|__mocks__|__snapshots__|__fixtures__|e2e|testdata|test-d|cypress|(?:unit|integration|e2e)[_-]?tests?|test[_-](?:data|utils|helpers|fixtures)|[^/]+\.Tests?)\//i;
const TEST_NAME =
  /[._-](?:tests?|spec|test-d|e2e|cy)\.\w+(?:\.snap)?$|^tests?(?:[_-].+)?\.\w+$|[a-z\d](?:Tests?|Spec|IT)\.(?:java|kt|scala|cs|swift|php)$|\.(?:snap|bats|feature)$/;
const RUNNER_NAME =
  /^(?:conftest\.py|\.?pytest\.(?:ini|toml)|tox\.ini|noxfile\.py|\.coveragerc|sitecustomize\.py|(?:jest|vitest|vite|ava|playwright|cypress|karma|wdio|web-test-runner|c8|nyc)\.(?:[\w-]+\.)*(?:config|conf|setup|workspace|projects)\.\w+|setupTests\.\w+|\.mocharc.*|mocha\.opts|jasmine\.json|\.taprc|\.borp\.ya?ml|\.nycrc.*|\.c8rc.*|\.rspec|phpunit\.xml.*|nextest\.toml|bunfig\.toml|turbo\.json|(?:GNU)?[Mm]akefile|[Jj]ustfile|Rakefile|Taskfile\.ya?ml)$/;
const MANIFEST_NAME = /^(?:package\.json|pyproject\.toml|setup\.cfg|Cargo\.toml|\.npmrc)$/;
const DEPENDENCIES_NAME =
  /^(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-(?:lock|workspace)\.yaml|\.yarnrc.*|bun\.lockb?|.+\.lock|go\.(?:mod|sum|work)|(?:.+-)?(?:requirements|constraints).*\.(?:txt|in)|setup\.py|Pipfile|Gemfile|composer\.json|pom\.xml|.+\.gradle(?:\.kts)?)$/;
const DEPENDENCIES_FOLDER = /^(?:\.yarn|patches|requirements)\//;
const NOTE =
  /^\.(?:github|claude|workflow|decisions|changeset|vscode)\/|(?:^|\/)(?:LICEN[CS]E|CHANGELOG|AUTHORS)[^/]*$/;
const PROSE = /\.(?:md|mdx|rst|adoc)$/i;
/** A check may well run the product itself, and that makes it no runner. */
const PRODUCT = /(?:^|\/)(?:src|lib|app|bin|cmd)\/|(?:^|\/)(?:main|index|cli|app|server|manage)\.\w+$/;

export interface Conventions {
  /** The `tests` setting. With any entry, it alone says which paths are tests. */
  tests: readonly string[];
  /** The files that the checks run. */
  programs: readonly string[];
}

/** As in .gitignore, a pattern without a slash holds in every folder, and `!` takes paths out again. */
function testsBySetting(entries: readonly string[]): (file: string) => boolean {
  const matcher = (some: readonly string[]): ((file: string) => boolean) =>
    matcherFor(some.map((entry) => (/\/./.test(entry) ? entry.replace(/^\.?\//, '') : `**/${entry}`)));
  const wanted = entries.filter((entry) => !entry.startsWith('!'));
  const isIn = wanted.length > 0 ? matcher(wanted) : isTestByName;
  const isOut = matcher(entries.filter((entry) => entry.startsWith('!')).map((entry) => entry.slice(1)));
  return (file) => isIn(file) && !isOut(file);
}

const isTestByName = (file: string): boolean =>
  !NOTE.test(file) && (TEST_FOLDER.test(file) || TEST_NAME.test(posix.basename(file)));

export function roleFinder({ tests, programs }: Conventions): (file: string) => Role {
  const isTest = testsBySetting(tests);
  const isRun = (file: string): boolean =>
    !PRODUCT.test(file) && programs.some((program) => `/${file}`.endsWith(`/${program}`));
  return (file) => {
    const name = posix.basename(file);
    const isFixture = /(?:fixtures?|testdata)(?:__)?\//.test(file);
    if (isFixture && isTest(file)) return 'test';
    if (MANIFEST_NAME.test(name)) return 'manifest';
    if (DEPENDENCIES_NAME.test(name) || DEPENDENCIES_FOLDER.test(file)) return 'dependencies';
    if (RUNNER_NAME.test(name)) return 'runner';
    if (isTest(file)) return 'test';
    if (isRun(file)) return 'runner';
    return NOTE.test(file) ? 'note' : 'source';
  };
}

/** Prose can be tested, as by doctests, but nobody expects a test to miss it. */
export const isProse = (file: string): boolean => PROSE.test(file);
