// The user's virtualenv is reused through a thin one of our own, which sees all of its packages and holds none. So a
// checkout needs no install, and whatever is installed there anyway cannot reach the user's.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { unique } from '../../base/collections.ts';
import { asObject, tryParseJson } from '../../base/json.ts';
import { escapeRegExp, shellWord } from '../../base/text.ts';
import { kindOf, namesIn, pathInside, realPath, unlessMissing } from '../../files/read.ts';
import { linkedCheckouts } from '../../git/layout.ts';
import { setupLines } from '../../settings/settings.ts';
import { runIfInstalled } from '../../system/process.ts';
import type { Project } from '../project.ts';
import { isFurnished } from './furnishings.ts';

export const VENV_NAMES = ['.venv', 'venv', 'env'];
const LINK_FILE = 'pathways.pth';
const INTERPRETER = /^(?:python|pypy|graalpy)[\d.]*t?$/;
const MAKES_VENV = /(?:-m venv|\bvirtualenv)\s(?:[^;&|]*\s)?(?:\.\/)?(\.venv|venv|env)(?![\w./-])/;
const MAX_SCRIPT_BYTES = 64 * 1024;

export const isVenv = (folder: string): boolean => kindOf(path.join(folder, 'pyvenv.cfg')) === 'file';

export const programsOf = (venv: string): string => path.join(venv, process.platform === 'win32' ? 'Scripts' : 'bin');

export const sitePackagesOf = (venv: string): string[] =>
  [...namesIn(path.join(venv, 'lib')).map((name) => path.join(venv, 'lib', name)), path.join(venv, 'Lib')]
    .map((folder) => path.join(folder, 'site-packages'))
    .filter(kindOf);

export const venvIn = (checkout: string): string | undefined =>
  VENV_NAMES.map((name) => path.join(checkout, name)).find(isVenv);

/** The virtualenv that a thin one stands on. */
export function beneath(venv: string): string | undefined {
  const link = sitePackagesOf(venv)
    .map((folder) => path.join(folder, LINK_FILE))
    .find(kindOf);
  return link && /^# (.+)/.exec(fs.readFileSync(link, 'utf8'))?.[1];
}

/** The virtualenv that `setup` makes whether or not there is one to borrow. */
export const venvMadeBySetup = ({ settings }: Project): string | undefined =>
  setupLines(settings)
    .filter((line) => !line.includes('VIRTUAL_ENV'))
    .map((line) => MAKES_VENV.exec(line)?.[1])
    .find(Boolean);

function usesPoetry(root: string): boolean {
  const manifest = path.join(root, 'pyproject.toml');
  if (kindOf(manifest) !== 'file') return false;
  return kindOf(path.join(root, 'poetry.lock')) !== undefined || fs.readFileSync(manifest).includes('[tool.poetry');
}

async function findVenv({ root, checkout, layout, settings }: Project): Promise<string | undefined> {
  const named = [process.env.VIRTUAL_ENV, process.env.UV_PROJECT_ENVIRONMENT].flatMap((value) =>
    value ? path.resolve(root, value) : [],
  );
  // One that `setup` made in a worktree holds whatever was installed there since. A room makes its own.
  const isFromSetup = (venv: string): boolean =>
    settings.setup.length > 0 &&
    linkedCheckouts(layout).some((worktree) => pathInside(worktree, venv) !== undefined && isFurnished(worktree));
  const found = [...named.filter(isVenv), venvIn(root), venvIn(checkout)]
    .flatMap((venv) => (venv ? (beneath(venv) ?? venv) : []))
    .find((venv) => !isFromSetup(venv));
  if (found) return found;
  if (!usesPoetry(root)) return undefined;
  const told = (await runIfInstalled(['poetry', 'env', 'info', '--path'], { cwd: root }))?.stdout.trim();
  return told && isVenv(told) ? told : undefined;
}

const known = new WeakMap<Project, Promise<string | undefined>>();

export function usersVenv(project: Project): Promise<string | undefined> {
  if (!known.has(project)) known.set(project, findVenv(project));
  return known.get(project) as Promise<string | undefined>;
}

/** What was installed from a folder without `-e`, and so is a copy of the code as it was then. */
export function copiesIn(venv: string): { folder: string; modules: string[] }[] {
  const read = (...parts: string[]): string => unlessMissing(() => fs.readFileSync(path.join(...parts), 'utf8')) ?? '';
  return sitePackagesOf(venv)
    .flatMap((site) => namesIn(site).flatMap((name) => (name.endsWith('.dist-info') ? path.join(site, name) : [])))
    .flatMap((info) => {
      const { url, dir_info } = asObject(tryParseJson(read(info, 'direct_url.json')));
      if (!dir_info || asObject(dir_info).editable || !String(url).startsWith('file:///')) return [];
      const modules = unique(read(info, 'RECORD').match(/^\w+(?=\/|\.py,)/gm) ?? []);
      return { folder: realPath(fileURLToPath(String(url))), modules };
    });
}

const usualNameOf = (root: string, venv: string): string =>
  VENV_NAMES.find((name) => realPath(path.join(root, name)) === realPath(venv)) ?? '.venv';

/** Puts a thin virtualenv into `folder`, leaving any of its files that are there. `hook` is Python to run at each start. */
export function lendVenv(
  { root }: Project,
  venv: string,
  folder: string,
  hook: string,
  at = usualNameOf(root, venv),
): void {
  const thin = path.join(folder, at);
  // Windows starts a virtualenv's programs through launchers that cannot be rewritten.
  if (process.platform === 'win32' || pathInside(folder, venv) !== undefined) return;
  // Some tools keep a virtualenv's name in a file called .venv, and nothing may be written through a link.
  if (fs.lstatSync(thin, { throwIfNoEntry: false })?.isDirectory() === false) return;
  const put = (name: string, make: (file: string) => void): void => {
    const file = path.join(thin, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (!fs.lstatSync(file, { throwIfNoEntry: false })) make(file);
  };
  put('.gitignore', (file) => fs.writeFileSync(file, '*\n'));
  put('pyvenv.cfg', (file) => fs.copyFileSync(path.join(venv, 'pyvenv.cfg'), file));
  for (const site of sitePackagesOf(venv)) {
    const start = `import runpy, site; site.addsitedir(${JSON.stringify(site)}); runpy.run_path(${JSON.stringify(hook)})`;
    put(path.join(path.relative(venv, site), LINK_FILE), (file) => fs.writeFileSync(file, `# ${venv}\n${start}\n`));
  }
  for (const name of namesIn(programsOf(venv)))
    put(path.join('bin', name), (file) => lendProgram(path.join(programsOf(venv), name), file, venv, thin));
}

function lendProgram(original: string, file: string, venv: string, thin: string): void {
  const stat = fs.lstatSync(original);
  if (stat.isDirectory()) return;
  const bytes = stat.isFile() && stat.size < MAX_SCRIPT_BYTES ? fs.readFileSync(original) : undefined;
  if (!bytes || bytes.includes(0)) {
    // Not a link, through which an installer that replaces the program would write into the user's virtualenv.
    if (!INTERPRETER.test(path.basename(file)))
      fs.writeFileSync(file, `#!/bin/sh\nexec ${shellWord(original)} "$@"\n`, { mode: 0o755 });
    else if (stat.isFile()) fs.copyFileSync(original, file);
    else fs.symlinkSync(realPath(original), file);
    return;
  }
  // The first line of a script cannot name a path that has a space in it, so the shell starts Python.
  const throughShell = `#!/bin/sh\n'''exec' ${shellWord(path.join(thin, 'bin', 'python'))} "$0" "$@"\n' '''`;
  // An activate script quotes its path only if that needed it.
  const bare = path.basename(file).startsWith('activate') ? shellWord(thin) : thin;
  const mention = new RegExp(`(['"]?)(?:${[venv, realPath(venv)].map(escapeRegExp).join('|')})(?![\\w.-])`, 'g');
  const text = bytes
    .toString()
    .replace(mention, (_, quote) => (quote ? quote + thin : bare))
    .replace(/^#!\/(?!usr\/bin\/env ).*\/python[\d.]*$|^#!\/bin\/sh\n'''exec' .*\n' '''/m, () => throughShell);
  fs.writeFileSync(file, text, { mode: stat.mode });
}
