import { UsageError } from '../../base/errors.ts';
import { count } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import type { Compacted } from '../../flows/thread/thread.ts';
import type { Target } from '../../flows/thread/trackers.ts';
import { verb } from '../command.ts';
import { dryRun, required, text, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines } from '../table.ts';

// The backlog's verbs share this script and are called far more often, so the parsers load only when needed.
const threads = () => import('../../flows/thread/thread.ts');

const pid = required(word('PID', "Any of the issue's names"));

async function targetOf(name: string): Promise<Target> {
  return (await import('../../flows/thread/trackers.ts')).resolveTarget(currentProject(), name);
}

function describeCompaction({ pid, changed, folded, diff }: Compacted, isDryRun: boolean): string {
  if (!changed) return `The body of ${pid} is up to date.`;
  const work = folded.length > 0 ? `folded in ${count(folded.length, 'assessment')}` : 'dropped the ticked questions';
  return isDryRun ? diff : `Compacted ${pid}: ${work}.`;
}

export const body = verb({
  name: 'body',
  summary: "Print a minted issue's body",
  args: { pid },
  flags: { comments: toggle('Print its comments too') },
  async run(input) {
    const { tracker, pid } = await targetOf(input.pid);
    const { title, url, body, comments } = await tracker.read(pid.number);
    const shown = input.comments ? comments.map(({ url, author, body }) => ({ url, author, body })) : undefined;
    return {
      json: { pid: formatPid(pid), title, url, body, comments: shown },
      text: () =>
        [body, ...(shown ?? []).map((comment) => `--- ${comment.author}, ${comment.url}\n\n${comment.body}`)].join(
          '\n',
        ),
    };
  },
});

export const brief = verb({
  name: 'brief',
  summary: 'Print the body and the latest assessment, which is all that a new round of research reads',
  args: { pid },
  async run(input) {
    const { briefOf, briefAsText } = await import('../../flows/thread/brief.ts');
    const result = await briefOf(await targetOf(input.pid));
    return { json: result, text: () => briefAsText(result) };
  },
});

export const comment = verb({
  name: 'comment',
  summary: 'Post a comment. A ship-readiness assessment is checked first, and folded into the body after',
  args: { pid },
  flags: { body: required(text('The comment')), dryRun },
  async run(input) {
    const result = await (await threads()).postComment(
      currentProject(),
      await targetOf(input.pid),
      input.body,
      input.dryRun,
    );
    return {
      json: { ...result, dry_run: input.dryRun },
      text: () =>
        lines(
          input.dryRun ? `Would comment on ${result.pid}.` : `Commented on ${result.pid}: ${result.url}`,
          result.compaction && describeCompaction(result.compaction, input.dryRun),
        ),
    };
  },
});

export const edit = verb({
  name: 'edit',
  summary: "Replace a minted issue's body or title",
  args: { pid },
  flags: { body: text('The new body'), title: text('The new title'), dryRun },
  async run(input) {
    if (input.body === undefined && input.title === undefined)
      throw new UsageError('Give --body, --body-file or --title.');
    const result = await (await threads()).editThread(await targetOf(input.pid), input, input.dryRun);
    const outcome = input.dryRun ? lines(`Would edit ${result.pid}.`, result.diff) : `Edited ${result.pid}.`;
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
  flags: { dryRun: toggle('Show the diff, and change nothing') },
  async run(input) {
    const result = await (await threads()).compactThread(currentProject(), await targetOf(input.pid), input.dryRun);
    return { json: { ...result, dry_run: input.dryRun }, text: () => describeCompaction(result, input.dryRun) };
  },
});
