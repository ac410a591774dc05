// Proposals for a repository whose projects are in folders. Shell lines run at the top, so each starts with `cd`.
import { posix } from 'node:path';
import { unique } from '../../base/collections.ts';
import { shellWord } from '../../base/text.ts';
import { isSupporting } from '../features.ts';
import { isPnpmWorkspace } from './node.ts';
import { isTelling, type Proposals, proposeSettings } from './proposals.ts';
import type { Stack } from './stack.ts';

export interface Repository extends Stack {
  /** Where the user is, from the top. */
  here: string;
  /** A sparse checkout shows which projects are the user's. */
  isCheckedOut(folder: string): boolean;
  /** The name of a folder's own virtualenv. */
  venvIn(folder: string): string | undefined;
}

export interface FolderProposals extends Proposals {
  /** The folders that the lines are for. None, where the project is the whole repository. */
  folders: string[];
}

const MANIFEST =
  /(?:^|\/)(?:package\.json|pyproject\.toml|setup\.py|requirements\.txt|Cargo\.toml|go\.(?:mod|work)|pom\.xml|gradlew|mix\.exs|\.rspec|[^/]+\.(?:slnx?|csproj))$/;

/** With more projects than this, nobody wants all their checks run for every change. */
const MAX_PROJECTS = 5;

/** Whether a proposal may read this file, for a project in any folder above it. */
export const isTellingAnywhere = (file: string): boolean =>
  file.split('/').some((_, depth, parts) => isTelling(parts.slice(depth).join('/')));

/** A workspace's members cannot be installed or tested without it. */
const isWorkspace = (stack: Stack): boolean => isPnpmWorkspace(stack) || isOtherWorkspace(stack);

const isOtherWorkspace = ({ files, read }: Stack): boolean =>
  ['go.work', 'gradlew'].some((file) => files.includes(file)) ||
  files.some((file) => /^[^/]+\.slnx?$/.test(file)) ||
  /"workspaces"\s*:/.test(read('package.json') ?? '') ||
  /<modules>/.test(read('pom.xml') ?? '') ||
  ['Cargo.toml', 'pyproject.toml'].some((file) => /^\s*\[(?:tool\.uv\.)?workspace[\].]/m.test(read(file) ?? ''));

const toolOf = (check: string): string =>
  /^(?:npm|pnpm|yarn|bun) /.test(check) ? 'node' : /pytest|unittest/.test(check) ? 'python' : check.replace(/ .*/, '');

function stackIn(repository: Repository, folder: string): Stack {
  if (!folder) return repository;
  const { files, read, venvIn } = repository;
  const own = files.filter((file) => file.startsWith(`${folder}/`)).map((file) => file.slice(folder.length + 1));
  // uv finds its workspace from a member's folder.
  const isUvMember =
    own.includes('pyproject.toml') && /^\s*\[tool\.uv\.workspace\]/m.test(read('pyproject.toml') ?? '');
  return {
    ...repository,
    files: isUvMember ? [...own, 'uv.lock'] : own,
    read: (file) => read(`${folder}/${file}`),
    nested: { venv: venvIn(folder) },
  };
}

function proposeFor(repository: Repository, folder: string): FolderProposals {
  const stack = stackIn(repository, folder);
  const { checks, setup, copy } = proposeSettings(stack);
  if (!folder) return { checks, setup, copy, folders: [] };
  const inFolder = (line: string): string => `cd ${shellWord(folder.replace(/^-/, './-'))} && ${line}`;
  const venv = stack.nested?.venv;
  return {
    checks: checks.map(inFolder),
    setup: setup.map((step) =>
      typeof step === 'string'
        ? inFolder(step)
        : { ...step, run: inFolder(step.run), inputs: step.inputs?.map((input) => `${folder}/${input}`) },
    ),
    copy: [...copy, ...(venv && checks.some((line) => line.startsWith(`${venv}/`)) ? [`${folder}/${venv}`] : [])],
    folders: [folder],
  };
}

/** For the project that the user is in. Outside any, for the few that lie below. */
export function proposeForRepository(repository: Repository): FolderProposals {
  const { here, files, isCheckedOut } = repository;
  const manifests = files.filter((file) => file.includes('/') && MANIFEST.test(file) && !isSupporting(file));
  const homes = unique(manifests.map((file) => posix.dirname(file))).sort();
  const isWithin = (outer: string, inner: string): boolean => !outer || `${inner}/`.startsWith(`${outer}/`);
  const hasChecks = (folder: string): boolean => proposeFor(repository, folder).checks.length > 0;

  const around = ['', ...homes.filter((folder) => isWithin(folder, here))].filter(hasChecks);
  const nearest = around.at(-1);
  const toolsOf = (folder = ''): string[] => proposeSettings(stackIn(repository, folder)).checks.map(toolOf);
  const coversNearest = (folder: string): boolean =>
    isWorkspace(stackIn(repository, folder)) && toolsOf(nearest).some((tool) => toolsOf(folder).includes(tool));
  const own = around.find(coversNearest) ?? nearest;
  if (own !== undefined) return proposeFor(repository, own);

  const below: string[] = [];
  for (const folder of homes.filter((home) => isWithin(here, home) && isCheckedOut(home))) {
    if (!below.some((outer) => isWithin(outer, folder)) && hasChecks(folder)) below.push(folder);
    if (below.length > MAX_PROJECTS) break;
  }
  if (below.length === 0 || below.length > MAX_PROJECTS) return proposeFor(repository, '');
  const each = below.map((folder) => proposeFor(repository, folder));
  return {
    checks: each.flatMap(({ checks }) => checks),
    setup: each.flatMap(({ setup }) => setup),
    copy: unique(each.flatMap(({ copy }) => copy)),
    folders: below,
  };
}
