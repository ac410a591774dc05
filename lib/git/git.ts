import { Refusal } from '../base/errors.ts';
import { type Outcome, type RunOptions, run } from '../system/process.ts';

// Inside a git hook these point at the hook's checkout, and would override the folder that we name.
const ENVIRONMENT = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_TERMINAL_PROMPT: '0',
};

export function tryGit(cwd: string, args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
  return run(['git', '-c', 'core.quotePath=false', ...args], {
    ...options,
    cwd,
    env: { ...ENVIRONMENT, ...options.env },
  });
}

export function gitFailure(args: readonly string[], { stdout, stderr }: Outcome): Refusal {
  const said = `${stderr}\n${stdout}`.replace(/\/\/[^/\s@]+@/g, '//');
  return new Refusal(`git ${args[0]} failed.`, {
    items: said
      .split('\n')
      .filter((line) => line.trim())
      .slice(-12),
    next: 'Mend what git reports, then run the command again. Finished steps are not repeated.',
  });
}

export async function git(cwd: string, args: readonly string[], options?: RunOptions): Promise<string> {
  const outcome = await tryGit(cwd, args, options);
  if (outcome.code !== 0) throw gitFailure(args, outcome);
  return outcome.stdout.replace(/\n$/, '');
}

/** For questions that git answers with "no" by failing. */
export async function askGit(cwd: string, args: readonly string[]): Promise<string | undefined> {
  const { code, stdout } = await tryGit(cwd, args);
  return code === 0 ? stdout.replace(/\n$/, '') : undefined;
}

/** For commands given `-z`. */
export const gitList = async (cwd: string, args: readonly string[], options?: RunOptions): Promise<string[]> =>
  (await git(cwd, args, options)).split('\0').filter(Boolean);
