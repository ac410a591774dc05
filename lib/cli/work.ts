// What the verbs that open an issue or begin work on one have in common.
import { formatPid } from '../documents/names/pid.ts';
import type { Minted } from '../flows/thread/mint.ts';
import type { Begun } from '../flows/work/begin.ts';
import type { Result } from './command.ts';
import { dryRun, text, word } from './params.ts';
import { fields, lines } from './table.ts';

export const firstBody = text("The new issue's body, starting with ## Problem");

export const mintFlags = {
  parent: word('PID', 'The epic that a new issue is a sub-issue of'),
  type: word('TYPE', "The kind of work, such as feat, fix or docs. Default: from the issue's labels"),
  dryRun,
};

export const kickoffFlags = {
  feature: word('DIR', 'The feature folder that the ADR goes in. Default: the one that the affected files share'),
  base: word('BRANCH', 'The branch to start from and merge into. Default: the one that you are on'),
  ...mintFlags,
};

export function presentMinted({ thread, id, isNew }: Minted, isDryRun: boolean): Result {
  const { title, url, body } = thread;
  const pid = formatPid(thread.pid);
  const outcome = !isNew ? `Already ${thread.isOpen ? 'open' : 'closed'}:` : isDryRun ? 'Would mint' : 'Minted';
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

export function presentKickoff(begun: Begun, isDryRun: boolean): Result {
  const { names, base, pull, issue } = begun;
  const { prTitle, ...shown } = names;
  const pid = issue && formatPid(issue.thread.pid);
  const pr = pull?.url ?? (begun.wouldOpenPull ? `a draft, "${prTitle}"` : undefined);
  return {
    json: {
      pid,
      url: issue?.thread.url || null,
      ...shown,
      base,
      pr: pull?.url ?? null,
      pr_number: pull?.number,
      pr_title: prTitle,
      dry_run: isDryRun,
    },
    text: () =>
      lines(
        `${isDryRun ? 'Would kick off' : 'Kicked off'} ${pid} ${names.title}`,
        fields({
          issue: issue?.thread.url || `new, in ${issue?.tracker.key}`,
          branch: names.branch,
          base,
          worktree: names.worktree,
          adr: names.adr,
          pr,
        }),
      ),
  };
}
