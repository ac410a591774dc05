// Commits that Pathways makes for the user. They go through the repository's hooks, as the user's own do.
import { Refusal } from '../base/errors.ts';
import { shellWord } from '../base/text.ts';
import type { Outcome } from '../system/process.ts';
import { askGit, git, gitFailure, tryGit } from './git.ts';

/** Git exits with 1 when a hook refuses, and with 128 for troubles of its own. */
export const isHookRefusal = ({ code }: Outcome): boolean => code === 1;

/** Commits these paths alone. Says whether there was a change to commit. */
export async function commitThroughHooks(cwd: string, pathspecs: readonly string[], message: string): Promise<boolean> {
  const paths = ['--', ...pathspecs];
  const differs = async (...what: string[]): Promise<boolean> =>
    (await askGit(cwd, ['diff', '--quiet', ...what, ...paths])) === undefined;
  const stage = (): Promise<string> => git(cwd, ['add', '--force', '--sparse', ...paths]);
  const commit = (): Promise<Outcome> => tryGit(cwd, ['commit', '--quiet', '--file=-', ...paths], { input: message });

  await stage();
  if (!(await differs('--cached'))) return false;
  let outcome = await commit();
  // A formatter mends the file, and then fails to say so.
  if (isHookRefusal(outcome) && (await differs())) {
    await stage();
    outcome = await commit();
  }
  if (outcome.code !== 0) throw refusalOf(cwd, outcome, message);
  // What a hook staged went to this commit's own index, and the real one would show it as undone.
  await git(cwd, ['reset', '--quiet', ...paths]);
  return true;
}

function refusalOf(cwd: string, outcome: Outcome, message: string): Refusal {
  const failure = gitFailure(['commit'], outcome);
  if (!isHookRefusal(outcome)) return failure;
  return new Refusal(`git commit failed, because a hook refused ${shellWord(message)} in ${cwd}.`, {
    items: failure.advice.items,
    next: 'Mend what the hook reports, or make that commit yourself in a way that it accepts. Then run the command again.',
  });
}
