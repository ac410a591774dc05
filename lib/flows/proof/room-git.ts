// A room is no worktree. Its files are checked out by the project's git, so filters and partial clones work, but it has a
// `.git` of its own that is made anew for each run. Tools find history there, and what they change goes nowhere.
import fs from 'node:fs';
import path from 'node:path';
import { shellWord } from '../../base/text.ts';
import { kindOf, readTextIfPresent } from '../../files/read.ts';
import { remove } from '../../files/write.ts';
import { askGit, git } from '../../git/git.ts';
import { type Layout, unlockedGitDir } from '../../git/layout.ts';
import { type Entry, entriesAt, PLAIN_INDEX, SUBMODULE_MODE } from '../../git/trees.ts';
import type { Project } from '../project.ts';
import type { Room } from './rooms.ts';

const SHARED_SETTINGS =
  '^(filter\\..*|remote\\..*\\.(url|fetch)|submodule\\..*\\.url|user\\.(name|email)|core\\.(autocrlf|eol|symlinks|filemode|ignorecase))$';
const SHARED_FILES = ['shallow', 'info/exclude', 'info/attributes'];

const indexOf = ({ records }: Room): string => path.join(records, 'index');

const filteringGitDir = (layout: Layout): string => unlockedGitDir(layout) ?? layout.commonDir;

/** Runs the project's git on the room's files. */
export function gitOnRoom({ layout }: Project, room: Room, args: readonly string[]): Promise<string> {
  const env = { GIT_DIR: filteringGitDir(layout), GIT_WORK_TREE: room.folder, GIT_INDEX_FILE: indexOf(room) };
  return git(room.folder, [...PLAIN_INDEX, ...args], { env });
}

export async function checkOut(project: Project, room: Room, commit: string): Promise<void> {
  fs.mkdirSync(room.folder, { recursive: true });
  remove(`${indexOf(room)}.lock`);
  const readTree = (): Promise<string> => gitOnRoom(project, room, ['read-tree', '-u', '--reset', commit]);
  const config = await configFor(project, commit);
  // Git would keep a file as it was checked out under other filters, such as before `git-crypt unlock`.
  const record = path.join(room.records, 'config');
  if (readTextIfPresent(record) !== config) remove(indexOf(room));
  const [refs] = await Promise.all([
    git(project.root, ['for-each-ref', '--format=%(objectname) %(refname)', 'refs/heads', 'refs/remotes', 'refs/tags']),
    readTree().catch(() => {
      // The index may be damaged, or be of an earlier repository at the same path.
      remove(indexOf(room));
      return readTree();
    }),
  ]);
  fs.writeFileSync(record, config);
  const { commonDir } = project.layout;
  const gitDir = path.join(room.folder, '.git');
  for (const folder of ['objects/info', 'refs', 'hooks', 'info'])
    fs.mkdirSync(path.join(gitDir, folder), { recursive: true });
  const files = {
    HEAD: commit,
    config,
    'packed-refs': refs,
    'objects/info/alternates': path.join(commonDir, 'objects'),
  };
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(gitDir, name), text && `${text}\n`);
  fs.copyFileSync(indexOf(room), path.join(gitDir, 'index'));
  for (const name of SHARED_FILES.filter((file) => kindOf(path.join(commonDir, file))))
    fs.copyFileSync(path.join(commonDir, name), path.join(gitDir, name));
}

export const submodulesAmong = (entries: ReadonlyMap<string, Entry>): [string, Entry][] =>
  [...entries].filter(([, { mode }]) => mode === SUBMODULE_MODE);

/** Clones each submodule that one of the `checkouts` has at its commit. That needs no network, and no push. */
export async function borrowSubmodules(
  folder: string,
  entries: ReadonlyMap<string, Entry>,
  checkouts: readonly string[],
): Promise<void> {
  for (const [file, { id }] of submodulesAmong(entries)) {
    const target = path.join(folder, file);
    const sources = checkouts.map((top) => path.join(top, file)).filter((at) => kindOf(path.join(at, '.git')));
    for (const source of sources) {
      if ((await askGit(source, ['cat-file', '-e', id])) === undefined) continue;
      await git(folder, ['clone', '--quiet', '--shared', '--no-checkout', '--origin=origin', '--', source, target]);
      if ((await askGit(target, [...PLAIN_INDEX, 'checkout', '--quiet', '--detach', id])) === undefined) {
        // A shallow or partial clone cannot pass on all that it has.
        remove(target);
        continue;
      }
      // The addresses of its own submodules may be relative to this one.
      const address = await askGit(source, ['config', 'remote.origin.url']);
      if (address) await git(target, ['config', '--', 'remote.origin.url', address]);
      await borrowSubmodules(target, await entriesAt(target, id), sources);
      break;
    }
  }
}

async function configFor({ root, layout }: Project, commit: string): Promise<string> {
  const listing = (await askGit(root, ['config', '--local', '-z', '--get-regexp', SHARED_SETTINGS])) ?? '';
  const shared = [...listing.matchAll(/([^.\0]+)\.(?:([^\n\0]*)\.)?([^.\n\0]+)\n([^\0]*)\0/g)].map(
    ([, section, name, key, value = '']) => {
      const absolute = section === 'remote' && value.startsWith('.') ? path.resolve(root, value) : value;
      // A filter keeps its keys and objects in the project's git folder.
      const isFilter = section === 'filter' && key !== 'required' && value !== '';
      const setting = isFilter ? `export GIT_DIR=${shellWord(filteringGitDir(layout))}; ${value}` : absolute;
      return `[${section}${name ? ` ${JSON.stringify(name)}` : ''}]\n${key} = ${JSON.stringify(setting)}`;
    },
  );
  const format = commit.length > 40 ? '1\n[extensions]\nobjectformat = sha256' : '0';
  return [`[core]\nrepositoryformatversion = ${format}`, ...shared].join('\n');
}
