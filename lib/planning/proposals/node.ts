import { asObject, asText, asTexts, type JsonObject, tryParseJson } from '../../base/json.ts';
import { normalise } from '../../base/text.ts';
import { isSupporting } from '../features.ts';
import type { Proposal, Stack } from './stack.ts';

type Manager = 'npm' | 'pnpm' | 'yarn' | 'bun';

const LOCKFILES: [file: string, manager: Manager][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['package-lock.json', 'npm'],
  ['npm-shrinkwrap.json', 'npm'],
];
const CONFIGURATION = ['.npmrc', '.yarnrc', '.yarnrc.yml', 'pnpm-workspace.yaml', '.pnpmfile.cjs', 'bunfig.toml'];
const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall', 'prepare', 'prepublish'];
/** Scripts that make nothing from the source, so what an install leaves does not go stale with it. */
const HARMLESS_SCRIPT =
  /^(?:(?:npx |pnpm (?:exec )?|yarn )?(?:husky|lefthook|simple-git-hooks|only-allow|patch-package|is-ci|not-in-publish|true)\b[^&|;]*(?:&&|\|\||;)?\s*)+$/;
const BUILT_FOLDER = /(?:^|\/)(?:dist|build|out|lib|distribution)\//;

const scriptsOf = (manifest: JsonObject): JsonObject => asObject(manifest.scripts);
const hasScript = (manifest: JsonObject, name: string): boolean =>
  !/^$|no test specified/.test(asText(scriptsOf(manifest)[name]) ?? '');

function installLine(manager: Manager, isLocked: boolean, isModernYarn: boolean): string {
  if (manager === 'npm') return isLocked ? 'npm ci' : 'npm install --no-package-lock';
  if (isModernYarn) return `yarn install ${isLocked ? '--immutable' : '--no-immutable'}`;
  if (isLocked) return `${manager} install --frozen-lockfile`;
  return `${manager} install ${manager === 'bun' ? '--no-save' : '--no-lockfile'}`;
}

function inEveryPackage(manager: Manager, isModernYarn: boolean, script: string): string {
  const lines = {
    npm: `npm run ${script} --workspaces --if-present`,
    pnpm: `pnpm --recursive run ${script}`,
    yarn: isModernYarn
      ? `yarn workspaces foreach --all --topological run ${script}`
      : `npm run ${script} --workspaces --if-present`,
    bun: `bun run --filter '*' ${script}`,
  };
  return lines[manager];
}

/** Since pnpm 10 the file also holds the settings of a lone package. An empty one takes in every folder. */
export const isPnpmWorkspace = ({ files, read }: Stack): boolean =>
  files.includes('pnpm-workspace.yaml') && namesPackages(normalise(read('pnpm-workspace.yaml') ?? ''));

const namesPackages = (yaml: string): boolean => /\bpackages["']?\s*:/.test(yaml) || !/^\w/m.test(yaml);

export function nodeProposal(stack: Stack): Proposal {
  const { files, read } = stack;
  if (!files.includes('package.json')) return { checks: [], setup: [] };
  const manifestAt = (file: string): JsonObject => asObject(tryParseJson(normalise(read(file) ?? '')));
  const root = manifestAt('package.json');
  const declared = /^(npm|pnpm|yarn|bun)@(\d+)/.exec(asText(root.packageManager) ?? '');
  const present = LOCKFILES.filter(([file]) => files.includes(file));
  const manager = (declared?.[1] ??
    present[0]?.[1] ??
    (files.includes('pnpm-workspace.yaml') ? 'pnpm' : 'npm')) as Manager;
  const lockfiles = present.filter(([, owner]) => owner === manager).map(([file]) => file);
  const isModernYarn = manager === 'yarn' && (declared ? declared[2] !== '1' : files.includes('.yarnrc.yml'));
  const isWorkspace = root.workspaces !== undefined || isPnpmWorkspace(stack);
  const members = isWorkspace ? files.filter((file) => file.endsWith('/package.json') && !isSupporting(file)) : [];
  const manifests = [root, ...members.map(manifestAt)];

  const lineFor = (script: string, orInPackages: boolean): string[] => {
    if (hasScript(root, script))
      return [script === 'test' && manager !== 'bun' ? `${manager} test` : `${manager} run ${script}`];
    return orInPackages && manifests.some((manifest) => hasScript(manifest, script))
      ? [inEveryPackage(manager, isModernYarn, script)]
      : [];
  };
  const checks = ['lint', 'typecheck', 'test'].flatMap((script) => lineFor(script, script === 'test'));

  const dependencies = Object.entries({
    ...asObject(root.dependencies),
    ...asObject(root.devDependencies),
    ...asObject(root.optionalDependencies),
  });
  const buildsOnInstall = manifests.some((manifest) =>
    INSTALL_SCRIPTS.some(
      (name) => hasScript(manifest, name) && !HARMLESS_SCRIPT.test(String(scriptsOf(manifest)[name])),
    ),
  );
  const copiesSource = dependencies.some(([, version]) => String(version).startsWith('file:'));
  const run = installLine(manager, lockfiles.length > 0, isModernYarn);
  const inputs = [
    isWorkspace ? '**/package.json' : 'package.json',
    ...lockfiles,
    ...CONFIGURATION.filter((file) => files.includes(file)),
    ...(files.some((file) => file.startsWith('patches/')) ? ['patches'] : []),
  ];
  const install =
    dependencies.length > 0 || isWorkspace ? [buildsOnInstall || copiesSource ? run : { run, inputs }] : [];

  const isBuilt = (manifest: JsonObject, index: number): boolean => {
    const folder = members[index - 1]?.replace(/package\.json$/, '') ?? '';
    const entries = JSON.stringify([manifest.main, manifest.exports, manifest.bin]).match(/[\w./-]+\.[cm]?js/g);
    return asTexts(entries).some(
      (entry) => BUILT_FOLDER.test(entry) && !files.includes(folder + entry.replace(/^\.\//, '')),
    );
  };
  const testScripts = `${scriptsOf(root).pretest} ${scriptsOf(root).test}`;
  // A package's own tests mostly read its source, but those of its neighbours in a workspace load what it builds.
  const readsBuild = isWorkspace
    ? manifests.some(isBuilt)
    : isBuilt(root, 0) && BUILT_FOLDER.test(testScripts.replaceAll(' ', '/'));
  const needsBuild =
    checks.length > 0 && readsBuild && !buildsOnInstall && !/\b(?:build|tsc|turbo|nx)\b(?!\/)/.test(testScripts);
  return { checks, setup: [...install, ...(needsBuild ? lineFor('build', true) : [])] };
}
