import fs from 'node:fs';
import path from 'node:path';

/** The file that a program's name or path stands for. */
export function findProgram(program: string, env = process.env, platform = process.platform): string | undefined {
  const isWindows = platform === 'win32';
  const runnable = (env.PATHEXT ?? '.COM;.EXE;.BAT;.CMD').toLowerCase().split(';');
  const endings = isWindows && !runnable.includes(path.extname(program).toLowerCase()) ? runnable : [''];
  const isPath = (isWindows ? /[\\/]/ : /\//).test(program);
  const folders = isPath ? [''] : (env.PATH ?? '').split(path.delimiter);
  return folders
    .flatMap((folder) => endings.map((ending) => path.join(folder, program + ending)))
    .find((file) => fs.existsSync(file));
}

/** The shell of Git for Windows. It is found from git, because the `bash` on the PATH is often that of WSL. */
export function findGitBash(env = process.env): string | undefined {
  const git = findProgram('git', env, 'win32');
  // git.exe is in cmd/, bin/ or mingw64/bin/.
  const beside = git ? ['..', '../..'].map((up) => path.join(path.dirname(git), up, 'bin', 'bash.exe')) : [];
  return [env.CLAUDE_CODE_GIT_BASH_PATH, ...beside].find((file) => file && fs.existsSync(file));
}
