// What the verbs that open an issue or begin work on one have in common.
import { formatPid } from '../documents/names/pid.ts';
import type { Minted } from '../flows/thread/mint.ts';
import type { Kickoff } from '../flows/work/kickoff.ts';
import type { Result } from './command.ts';
import { dryRun, text, word } from './params.ts';
import { fields, lines } from './table.ts';

export const firstBody = text("The new issue's body, starting with ## Problem");

export const mintFlags = {
  type: word('TYPE', "The kind of work, such as feat, fix or docs. Default: from the issue's labels"),
  dryRun,
};

export const kickoffFlags = {
  feature: word('DIR', 'The feature folder that the ADR goes in. Default: the one that the affected files share'),
  ...mintFlags,
};

export function presentMinted({ thread, id, isNew }: Minted, isDryRun: boolean): Result {
  const { title, url, body } = thread;
  const pid = formatPid(thread.pid);
  const outcome = !isNew ? 'Already open:' : isDryRun ? 'Would mint' : 'Minted';
  return {
    json: {
      pid,
      url: url || null,
      id,
      title,
      created: isNew && !isDryRun,
      ...(isDryRun ? { dry_run: true, body } : {}),
    },
    text: () => lines(`${outcome} ${pid} ${title}`, url || `\n${body}`),
  };
}

export function presentKickoff({ prTitle, ...result }: Kickoff, isDryRun: boolean): Result {
  const { pid, title, branch, base, worktree, adr } = result;
  return {
    json: { ...result, pr: null, pr_title: prTitle, dry_run: isDryRun },
    text: () =>
      lines(`${isDryRun ? 'Would kick off' : 'Kicked off'} ${pid} ${title}`, fields({ branch, base, worktree, adr })),
  };
}
