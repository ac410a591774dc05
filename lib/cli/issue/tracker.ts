import { Refusal } from '../../base/errors.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { verb } from '../command.ts';
import { choice, dryRun, integer, required, toggle, word, words } from '../params.ts';
import { pid, projectFor, repo, targetOf } from '../repo.ts';
import { lines, table } from '../table.ts';

export const pull = verb({
  name: 'pull',
  summary: 'Bring GitHub issues into the store, keeping all local planning',
  args: { issue: words('ISSUE', 'Numbers, PIDs or URLs. Default: all that fit the flags') },
  flags: {
    state: choice(['open', 'closed', 'all'], 'Default: open'),
    labels: words('A,B', 'Only issues that have all of these'),
    limit: integer('At most this many. Default: 100'),
    repo,
    dryRun,
  },
  async run(input) {
    const { pullIssues } = await import('../../flows/thread/pull.ts');
    const result = await pullIssues(await projectFor(input, input.issue?.[0]), input.issue ?? [], input);
    const shown = result.issues.filter(({ outcome }) => input.issue || outcome !== 'skipped');
    const total = `${input.dryRun ? 'Would pull' : 'Pulled'} ${result.total}: ${result.imported} new, ${result.updated} updated, ${result.skipped} unchanged.`;
    return { json: result, text: () => lines(table(shown.map(({ id, title }) => [id, title])), total) };
  },
});

export const say = verb({
  name: 'say',
  summary: 'Speak the title, the TL;DR and the recommendation',
  args: { pid },
  flags: { out: word('F', 'Save them instead: as sound if F ends in .wav or .aiff, and otherwise as text'), repo },
  async run(input) {
    const { project, target } = await targetOf(input);
    const result = await (await import('../../flows/thread/say.ts')).sayIssue(project, target, input.out);
    return { json: result, text: () => lines(result.text, result.out && `Saved to ${result.out}`) };
  },
});

export const label = verb({
  name: 'label',
  summary: 'Set the status label of an issue and its pull request',
  args: {
    pid,
    status: required(
      choice(
        ['planning', 'in-progress', 'in-review', 'done', 'abandoned'],
        'planning, in-progress, in-review, done or abandoned',
      ),
    ),
  },
  flags: { repo, dryRun },
  async run(input) {
    const { project, target } = await targetOf(input);
    const status =
      input.status === 'in-progress' ? 'in_progress' : input.status === 'in-review' ? 'in_review' : input.status;
    const name = formatPid(target.pid);
    const { setWorkStatus } = await import('../../flows/thread/status.ts');
    if (input.dryRun) await target.tracker.read(target.pid.number);
    else if (!(await setWorkStatus(project, target, status)))
      throw new Refusal(`The status of ${name} was not changed.`, { next: 'Ask someone with write access to set it.' });
    return {
      json: { pid: name, status, dry_run: input.dryRun },
      text: () => `${name} ${input.dryRun ? 'would be' : 'is'} ${project.settings.labels[status]}.`,
    };
  },
});

export const close = verb({
  name: 'close',
  summary: 'Close a minted issue, and its epic if it was the last one open',
  args: { pid },
  flags: { abandon: toggle('Close it as abandoned, which closes no epic'), repo, dryRun },
  async run(input) {
    const { project, target } = await targetOf(input);
    const status = input.abandon ? 'abandoned' : 'done';
    const name = formatPid((await target.tracker.read(target.pid.number)).pid);
    const epics = input.dryRun
      ? []
      : await (await import('../../flows/thread/status.ts')).closeWork(project, target, status);
    return {
      json: { pid: name, status, closed_epics: epics, dry_run: input.dryRun },
      text: () =>
        lines(
          `${input.dryRun ? 'Would close' : 'Closed'} ${name} as ${status}.`,
          ...epics.map((epic) => `Closed ${epic} too, since all of its sub-issues are closed.`),
        ),
    };
  },
});
