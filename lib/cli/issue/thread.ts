import { UsageError } from '../../base/errors.ts';
import { count } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { attribution, quoted } from '../../documents/quoting.ts';
import type { Compacted } from '../../flows/thread/thread.ts';
import { verb } from '../command.ts';
import { choice, dryRun, optionalWord, required, text, toggle } from '../params.ts';
import { pid, repo, targetOf } from '../repo.ts';
import { lines } from '../table.ts';

// The backlog's verbs share this script and are called far more often, so the parsers load only when needed.
const threads = () => import('../../flows/thread/thread.ts');

function describeCompaction({ pid, changed, folded, diff }: Compacted, isDryRun: boolean): string {
  if (!changed) return `The body of ${pid} is up to date.`;
  const work = folded.length > 0 ? `folded in ${count(folded.length, 'assessment')}` : 'dropped the ticked questions';
  return isDryRun ? diff : `Compacted ${pid}: ${work}.`;
}

export const body = verb({
  name: 'body',
  summary: "Print a minted issue's body as it is, for editing",
  args: { pid },
  flags: { comments: toggle('Print its comments too, each quoted under its author'), repo },
  async run(input) {
    const { tracker, pid } = (await targetOf(input)).target;
    const { title, url, body, comments } = await tracker.read(pid.number);
    const { isTrusted } = await import('../../flows/thread/trust.ts');
    const marked = await Promise.all(
      (input.comments ? comments : []).map(async (comment) => ({
        ...comment,
        isTrusted: await isTrusted(tracker, comment),
      })),
    );
    const shown = marked.map(({ url, author, body, isTrusted }) => ({
      url,
      author,
      author_can_write: isTrusted,
      body,
    }));
    return {
      json: { pid: formatPid(pid), title, url, body, comments: input.comments ? shown : undefined },
      text: () =>
        [
          body,
          ...marked.map((comment) => `${quoted(`${comment.url}, by ${attribution(comment)}`, comment.body)}\n`),
        ].join('\n'),
    };
  },
});

export const brief = verb({
  name: 'brief',
  summary: 'Print the body, the latest assessment and the comments since, which is all that new research reads',
  args: { pid },
  flags: { repo },
  async run(input) {
    const { briefOf, briefAsText } = await import('../../flows/thread/brief.ts');
    const result = await briefOf((await targetOf(input)).target);
    return { json: result, text: () => briefAsText(result) };
  },
});

export const comment = verb({
  name: 'comment',
  summary: 'Post a comment. A ship-readiness assessment is checked first, and folded into the body after',
  args: { pid },
  flags: {
    body: required(text('The comment')),
    as: choice(['research', 'user-test', 'agent-test'], 'Head it as the next round of this kind'),
    repo,
    dryRun,
  },
  async run(input) {
    const { project, target } = await targetOf(input);
    const result = await (await threads()).postComment(project, target, input.body, input);
    const what = `on ${result.pid}${result.heading ? ` as ${result.heading}` : ''}`;
    return {
      json: { ...result, dry_run: input.dryRun },
      text: () =>
        lines(
          input.dryRun ? `Would comment ${what}.` : `Commented ${what}: ${result.url}`,
          result.compaction?.changed && describeCompaction(result.compaction, input.dryRun),
        ),
    };
  },
});

export const edit = verb({
  name: 'edit',
  summary: "Replace a minted issue's body or title, or write a plan into it",
  args: { pid },
  flags: {
    body: text('The new body'),
    title: text('The new title'),
    plan: optionalWord(
      'FILE',
      'A plan for the solution and acceptance sections. Default: the newest in .claude/plans/ or docs/plans/',
    ),
    force: toggle('With --plan, overwrite what others changed in those sections'),
    repo,
    dryRun,
  },
  async run(input) {
    const hasText = input.body !== undefined || input.title !== undefined;
    if (hasText === (input.plan !== undefined)) throw new UsageError('Give --body or --title, or else --plan.');
    const [{ project, target }, { editThread, flushPlan }] = await Promise.all([targetOf(input), threads()]);
    const result = await (input.plan === undefined
      ? editThread(target, input, input.dryRun)
      : flushPlan(project, target, input.plan, input));
    const what = `${result.pid}${'plan' in result ? ` from ${result.plan}` : ''}`;
    const outcome = input.dryRun ? lines(`Would edit ${what}.`, result.diff) : `Edited ${what}.`;
    return {
      json: { ...result, dry_run: input.dryRun },
      text: () => (result.changed ? outcome : `${result.pid} reads like that already.`),
    };
  },
});

export const compact = verb({
  name: 'compact',
  summary: 'Fold new ship-readiness assessments into the body, and drop ticked questions',
  args: { pid },
  flags: { repo, dryRun: toggle('Show the diff, and change nothing') },
  async run(input) {
    const { project, target } = await targetOf(input);
    const result = await (await threads()).compactThread(project, target, input.dryRun);
    return { json: { ...result, dry_run: input.dryRun }, text: () => describeCompaction(result, input.dryRun) };
  },
});
