import { UsageError } from '../../base/errors.ts';
import { count } from '../../base/text.ts';
import { nudge as sendReminders } from '../../flows/pull/nudge.ts';
import { reply as sendReplies } from '../../flows/pull/reply.ts';
import { currentWork } from '../../flows/work/current.ts';
import { validate } from '../../schemas/validate.ts';
import { verb } from '../command.ts';
import { dryRun, integer, json, text, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines } from '../table.ts';

export const reply = verb({
  name: 'reply',
  summary: 'Answer review threads and resolve them, and answer comments and reviews',
  args: { thread: word('ID', 'The id of a thread, a comment or a review'), body: text('The answer') },
  flags: {
    replies: json('Several answers, as [{"thread": "ID", "body": "…", "resolve": true}]'),
    keepOpen: toggle('Leave the threads unresolved, for the reviewer to answer'),
    dryRun,
  },
  async run({ thread, body, replies, keepOpen, dryRun }) {
    if (replies === undefined ? !thread || body === undefined : thread !== undefined)
      throw new UsageError('Give a thread and its answer, or else --replies.');
    const given = validate('replies', replies ?? [{ thread, body }], 'The reply').map((one) => ({
      resolve: !keepOpen,
      ...one,
    }));
    const project = currentProject();
    const answered = await sendReplies(project, await currentWork(project), given, dryRun);
    const [posted, resolved] = (['posted', 'resolved'] as const).map(
      (key) => answered.filter((one) => one[key]).length,
    );
    const threads = answered.filter(({ is_comment }) => !is_comment).length;
    return {
      json: { replies: answered, dry_run: dryRun },
      text: () =>
        `${dryRun ? 'Would post' : 'Posted'} ${count(posted ?? 0, 'answer')}${threads > 0 ? `. Resolved: ${resolved} of ${count(threads, 'thread')}` : ''}.`,
    };
  },
});

const STOPS = {
  reviewed: 'The pull request has been reviewed.',
  merged: 'The pull request is merged.',
  closed: 'The pull request is closed.',
  limit: 'No more are sent until there has been a review.',
  once: 'Run it again for the next.',
  'dry-run': 'The next would be:',
};

export const nudge = verb({
  name: 'nudge',
  summary: 'Remind reviewers through a Slack-style webhook, until there is a review or a merge',
  details: "The webhook's URL is read from the variable that nudge.webhook_env names. The count is kept across runs.",
  flags: {
    interval: integer('Seconds between reminders. Default: nudge.minutes'),
    once: toggle('Send a reminder if one is due, and do not wait for the next'),
    dryRun,
  },
  async run({ interval, once, dryRun }) {
    const project = currentProject();
    const { nudge: settings, review } = project.settings;
    const options = {
      intervalMs: (interval ?? settings.minutes * 60) * 1000,
      pollMs: review.poll_seconds * 1000,
      once,
      dryRun,
    };
    const nudged = await sendReminders(project, await currentWork(project), options);
    return {
      json: nudged,
      text: () => lines(`Sent ${count(nudged.sent, 'reminder')}. ${STOPS[nudged.stopped]}`, nudged.message),
    };
  },
});
