// A change as a proof sees it: which of its files are tests, and the trees that red and kept run on.
import { posix } from 'node:path';
import { contentAt } from '../../git/files.ts';
import { type Difference, differences, type Entry, storeText, textOf } from '../../git/trees.ts';
import { programsOf, withScripts } from '../../proof/commands.ts';
import { type ManifestPart, scriptsIn, withPartOf } from '../../proof/manifests.ts';
import { type Role, roleFinder } from '../../proof/roles.ts';
import type { Bench } from './bench.ts';

export interface ChangedFile extends Difference {
  role: Role;
}

/** One step back towards the base. Without an entry, the file goes. */
export interface Reversal extends ChangedFile {
  to?: Entry;
}

export interface Change {
  base: string;
  head: string;
  files: ChangedFile[];
  /** These bring back the base's tests, and what runs them. */
  ofTests: Reversal[];
  /** These bring back the base's source. */
  ofSource: Reversal[];
}

export const asFiles = (reversals: readonly Reversal[]): Map<string, Entry | undefined> =>
  new Map(reversals.map(({ file, to }) => [file, to]));

/** The role of each file, for a project that is checked by these commands. */
export async function rolesAt(
  { project, settings }: Bench,
  commit: string,
  commands: readonly string[],
): Promise<(file: string) => Role> {
  const scripts = scriptsIn((await contentAt(project.root, commit, 'package.json')) ?? '');
  return roleFinder({ tests: settings.tests, programs: programsOf(withScripts(commands, scripts)) });
}

async function reversalsOf(
  root: string,
  files: readonly ChangedFile[],
  part: ManifestPart,
  roles: readonly Role[],
): Promise<Reversal[]> {
  const reversals: Reversal[] = [];
  for (const changed of files) {
    const { file, role, before, after } = changed;
    if (roles.includes(role) || (role === 'manifest' && !after && part === 'source'))
      reversals.push({ ...changed, to: before });
    // A new package had no tests to keep, but a new .npmrc can change how everyone's run.
    if (role !== 'manifest' || !after || (!before && posix.basename(file) === 'package.json')) continue;
    const [old, current] = await Promise.all([textOf(root, before), textOf(root, after)]);
    const blended = withPartOf(file, part, old, current);
    if (blended !== current) reversals.push({ ...changed, to: await storeText(root, blended, after.mode) });
  }
  return reversals;
}

export async function readChange(
  bench: Bench,
  base: string,
  head: string,
  commands: readonly string[],
): Promise<Change> {
  const { root } = bench.project;
  const [found, oldRoleOf, newRoleOf] = await Promise.all([
    differences(root, base, head),
    rolesAt(bench, base, commands),
    rolesAt(bench, head, commands),
  ]);
  // The change's scripts may say what its new files are for, but may not turn old source into a runner.
  const files = found.map((each) => ({ ...each, role: (each.before ? oldRoleOf : newRoleOf)(each.file) }));
  const [ofTests, ofSource] = await Promise.all([
    reversalsOf(root, files, 'runner', ['test', 'runner']),
    reversalsOf(root, files, 'source', ['source']),
  ]);
  return { base, head, files, ofTests, ofSource };
}
