import { describeBriefing } from '../lib/cli/briefing.ts';
import { verb } from '../lib/cli/command.ts';
import { required, text, toggle, word } from '../lib/cli/params.ts';
import { describeProgress, progressJson } from '../lib/cli/progress.ts';
import { projectFor, repo } from '../lib/cli/repo.ts';
import { script } from '../lib/cli/script.ts';
import { fields, lines } from '../lib/cli/table.ts';
import { firstBody, kickoffFlags, mintFlags } from '../lib/cli/work.ts';
import { formatPid } from '../lib/documents/names/pid.ts';
import { start } from '../lib/flows/work/start.ts';

export default script(
  verb({
    name: 'start',
    summary: 'Give an issue or a task its branch and worktree, and on GitHub a draft pull request',
    details:
      "Prints the issue, people's comments, the decisions and the guidelines. Runs the `setup` lines of the settings in a new worktree. A conversation that is confined to a worktree of Claude Code keeps that one. Run again, it finishes what is left and shows the progress.",
    args: { issue: required(text("A PID, an issue's number or URL, or text that says what the work is")) },
    flags: {
      base: kickoffFlags.base,
      branch: word('NAME', "The branch's name. Default: from naming.branch"),
      here: toggle('Switch this checkout to the branch, and make no worktree'),
      stay: toggle('Keep the current branch and its pull request'),
      makeIssue: toggle('Open an issue for the text'),
      assign: toggle('Assign the issue to you'),
      body: firstBody,
      repo,
      ...mintFlags,
    },
    async run({ issue: subject, ...options }) {
      const project = await projectFor(options, subject);
      const started = await start(project, subject, options);
      const { issue, names, base, pull, claim, resumed, briefing } = started;
      const { title, branch, worktree, prTitle } = names;
      const pid = issue ? formatPid(issue.thread.pid) : null;
      const outcome = options.dryRun ? 'Would start' : resumed ? 'Resumed' : 'Started';
      return {
        json: {
          pid,
          url: issue?.thread.url || null,
          title,
          branch,
          base,
          worktree,
          adr: null,
          pr: pull?.url ?? null,
          pr_number: pull?.number,
          pr_title: prTitle,
          assigned: claim?.isAssigned ?? null,
          claimed_by: claim?.rivals ?? [],
          resumed: resumed !== undefined,
          progress: progressJson(resumed ?? { done: [] }),
          briefing,
          dry_run: options.dryRun,
        },
        text: () =>
          lines(
            [outcome, pid, title].filter(Boolean).join(' '),
            fields({
              issue: issue ? issue.thread.url || `new, in ${issue.tracker.key}` : 'none',
              assigned: claim && (claim.isAssigned ? 'to you' : 'not to you (--assign does that)'),
              branch,
              base,
              worktree,
              pr: pull?.url ?? (options.dryRun && started.wouldOpenPull ? `a draft, "${prTitle}"` : undefined),
              reviewer: project.settings.review.reviewer,
            }),
            resumed && describeProgress(resumed),
            briefing && describeBriefing(briefing).replace(/^(?=.)/, '\n'),
          ),
      };
    },
  }),
);
