import { listWords, shortHash } from '../../base/text.ts';
import { quoted } from '../../documents/quoting.ts';
import { askAgain, askForReview } from '../../flows/pull/ask.ts';
import { recordFindings, resetRounds, resolveFindings } from '../../flows/pull/findings.ts';
import { describeOpen, openFindings, readReviewLog } from '../../flows/pull/review-log.ts';
import { describeRounds, roundsOf } from '../../flows/pull/rounds.ts';
import { type CurrentWork, currentWork } from '../../flows/work/current.ts';
import { validate } from '../../schemas/validate.ts';
import { type Group, type Result, verb } from '../command.ts';
import { choice, dryRun, json, required, text, word, words } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines } from '../table.ts';

const work = (): Promise<CurrentWork> => currentWork(currentProject());

/** Every verb here ends with what is open and the rounds that are used. */
async function present(
  { branch, head }: CurrentWork,
  extra: object = {},
  ...said: (string | false)[]
): Promise<Result> {
  const project = currentProject();
  const log = await readReviewLog(project, branch);
  const [open, rounds] = [openFindings(log), roundsOf(log, head, project.settings)];
  return {
    json: { commit: head, findings: log.findings, open: open.map(({ id }) => id), rounds, ...extra },
    text: () =>
      lines(
        ...said,
        open.length > 0 ? quoted('From the reviews', open.map(describeOpen).join('\n')) : 'No finding is open.',
        `Rounds: ${describeRounds(rounds)}.`,
      ),
  };
}

const list = verb({
  name: 'list',
  summary: 'Show the open findings and the rounds used',
  run: async () => present(await work()),
});

const record = verb({
  name: 'record',
  summary: 'Record the findings of a review against a commit',
  args: {
    findings: required(
      json('[{"severity": "P0|P1|P2", "text": "…", "path": "…", "line": 1}], or [] for a clean review'),
    ),
  },
  flags: {
    commit: word('COMMIT', 'The commit that was reviewed. Default: HEAD'),
    by: word('NAME', 'Who reviewed it. Default: agent'),
  },
  async run({ findings, commit, by = 'agent' }) {
    const [given, current] = [validate('findings', findings, 'The review'), await work()];
    const recorded = await recordFindings(currentProject(), current, given, { by, commit });
    return present(current, { recorded: recorded.map(({ id }) => id) });
  },
});

const resolve = verb({
  name: 'resolve',
  summary: 'Mark findings as settled',
  args: { ids: required(words('ID', 'The findings, such as F-1 F-3')) },
  flags: { note: text('How they were settled, or why they need no change') },
  async run({ ids, note }) {
    const current = await work();
    await resolveFindings(currentProject(), current, ids, note);
    return present(current);
  },
});

const ask = verb({
  name: 'ask',
  summary: 'Have the last commit reviewed, unless that reviewer was asked about it before',
  details:
    '`agent` prints the brief for the reviewer agent. `bots` asks review.bots on GitHub. The others run that program.',
  flags: {
    reviewer: choice(['agent', 'bots', 'codex', 'gemini', 'copilot'], 'Who reviews. Default: review.reviewer'),
    dryRun,
  },
  async run({ reviewer, dryRun }) {
    const [project, current] = [currentProject(), await work()];
    const { asked, skipped, brief } = await askForReview(
      project,
      current,
      reviewer ?? project.settings.review.reviewer,
      dryRun,
    );
    const commit = shortHash(current.head);
    const result = await present(
      current,
      { asked, skipped, brief, dry_run: dryRun },
      asked.length > 0 && `${dryRun ? 'Would ask' : 'Asked'} ${listWords(asked)} about ${commit}.`,
      skipped.length > 0 && `Already asked about ${commit}: ${listWords(skipped)}.`,
    );
    return brief && !dryRun
      ? { ...result, text: () => `${brief}\nRecord the findings with: pathways pr review record --commit ${commit} -` }
      : result;
  },
});

const again = verb({
  name: 'again',
  summary: 'Ask those who requested changes on GitHub to look again',
  flags: { dryRun },
  async run({ dryRun }) {
    const asked = await askAgain(currentProject(), await work(), dryRun);
    return {
      json: { asked, dry_run: dryRun },
      text: () =>
        asked.length > 0
          ? `${dryRun ? 'Would ask' : 'Asked'} ${listWords(asked)} to look again.`
          : 'Nobody is left to ask.',
    };
  },
});

const reset = verb({
  name: 'reset',
  summary: "Start the counts of rounds again, on the user's word. Findings stay as they are",
  async run() {
    const current = await work();
    await resetRounds(currentProject(), current);
    return present(current);
  },
});

export const review: Group = {
  name: 'review',
  summary: 'Ask for reviews, and keep their findings and the count of rounds',
  commands: [list, ask, record, resolve, again, reset],
  fallback: list,
};
