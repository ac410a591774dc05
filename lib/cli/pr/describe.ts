// The verbs that judge a branch and describe it to its reviewers.
import { UsageError } from '../../base/errors.ts';
import { prettyJson } from '../../base/json.ts';
import { count, listWords } from '../../base/text.ts';
import { describeFinding, isError } from '../../documents/findings.ts';
import { proseShape } from '../../documents/pull/prose.ts';
import type { Facts } from '../../documents/pull/report.ts';
import { quoted } from '../../documents/quoting.ts';
import { gate as runGate, type Verdict } from '../../flows/pull/gate.ts';
import { notePartial, type Opened, openPull } from '../../flows/pull/open.ts';
import { buildReport } from '../../flows/pull/report.ts';
import { syncPull } from '../../flows/pull/sync.ts';
import { currentWork } from '../../flows/work/current.ts';
import { uncommittedWork } from '../../flows/worktrees/uncommitted.ts';
import { assuranceLines } from '../../proof/wording.ts';
import { type Result, verb } from '../command.ts';
import { dryRun, json, text, toggle, word } from '../params.ts';
import { currentProject } from '../project.ts';
import { fields, lines } from '../table.ts';

const base = word('BRANCH', 'The branch that it merges into. Default: the one that it was started from');

const closing = {
  partial: toggle('More work follows: write Refs, and close no issue. It is remembered'),
  final: toggle('Take --partial back'),
};

function partialOf({ partial, final }: { partial: boolean; final: boolean }): boolean | undefined {
  if (partial && final) throw new UsageError('Give --partial or --final, not both.');
  return partial || final ? partial : undefined;
}

function describeVerdict(verdict: Verdict): string {
  const { go, tree, commands, source, findings, blockers, objections, explanation, grade } = verdict;
  const when = { run: '', earlier: ' earlier on this tree', receipt: ", as a queue's receipt shows" }[source];
  const passed =
    commands.length > 0
      ? `${count(commands.length, 'check')} passed${when}.`
      : 'There was nothing to run: `checks` in .claude/pathways.yml is empty.';
  const details = [
    ...blockers,
    ...explanation.filter((line) => !blockers.includes(line)),
    ...assuranceLines(verdict).slice(grade === 'failed' || grade === 'unverified' ? 1 : 0),
    ...findings.filter((finding) => !isError(finding)).map(describeFinding),
  ];
  return lines(
    go ? `Go for tree ${tree.slice(0, 12)}. ${passed}` : `No-go for tree ${tree.slice(0, 12)}.`,
    details.join('\n').replace(/^(?=.)/gm, '  '),
    objections.length > 0 && 'If it is right as it stands, a person can say so with: pathways accept --why "…"',
    !go && 'Mend that and commit, then run: pathways pr gate',
  );
}

export const gate = verb({
  name: 'gate',
  summary: 'Check and prove the branch, lint the changed documents, and record go or no-go for this tree',
  details: 'Runs the `setup` and `checks` lines of the settings in a room, unless they have passed on this very tree.',
  flags: { base },
  async run(options) {
    const project = currentProject();
    const verdict = await runGate(project, await currentWork(project, options.base));
    return { json: verdict, text: () => describeVerdict(verdict), failed: !verdict.go };
  },
});

function askForProse({ tier, reasons, areas, criteria }: Facts): string {
  const listed = criteria.map(({ id, text }) => `${id}: ${text}`).join('\n');
  return lines(
    '\n---',
    fields({ report: tier === 'full' ? `full, for ${listWords(reasons)}` : tier, areas: areas.join(', ') }, ''),
    listed && quoted("The issue's acceptance criteria", listed),
    "Fill in this JSON, then run: pathways pr open --prose '<JSON>'",
    prettyJson(proseShape(tier, criteria)).trimEnd(),
  );
}

export const report = verb({
  name: 'report',
  summary: 'Build the report that helps a reviewer understand the branch',
  details: 'Without --prose it shows the facts and the JSON to fill in. Prose is kept for `pr open` and `pr sync`.',
  flags: { base, prose: json("The report's prose") },
  async run(options) {
    const project = currentProject();
    const work = await currentWork(project, options.base);
    const uncommitted = (await uncommittedWork(project, work.checkout)).length;
    if (uncommitted > 0) project.warn(`The report leaves out ${count(uncommitted, 'uncommitted file')}.`);
    const { facts, rows, account, markdown } = await buildReport(project, work, options.prose);
    const isEmpty = facts.files.length === 0;
    const prose = !account ? 'missing' : account.isStale ? 'stale' : 'current';
    const shape = isEmpty ? null : proseShape(facts.tier, facts.criteria);
    return {
      json: {
        branch: work.branch,
        base: work.base,
        empty: isEmpty,
        ...facts,
        requirements: rows,
        prose,
        shape,
        markdown,
      },
      text: () => lines(markdown, !isEmpty && prose !== 'current' && askForProse(facts)),
    };
  },
});

function present({ body, isChanged, pull, file, isNew, isPushed }: Opened, isDryRun: boolean): Result {
  const outcome = isNew ? 'Opened' : isChanged || isPushed ? 'Updated' : 'Already up to date:';
  const done = pull
    ? `${outcome} ${pull.url}${pull.isDraft ? ', a draft' : ''}`
    : `There is no GitHub remote, so the description is in ${file}`;
  return {
    json: {
      pr: pull?.url ?? null,
      pr_number: pull?.number,
      draft: pull?.isDraft,
      created: isNew && !isDryRun,
      changed: isChanged,
      file,
      body,
      dry_run: isDryRun,
    },
    text: () => (isDryRun ? `The description would read:\n\n${body}` : done),
  };
}

export const open = verb({
  name: 'open',
  summary: 'Push the branch, and open its pull request or bring it up to date',
  details: 'It needs a go from `pr gate`, unless --draft is given. A draft stays one until `pr ready`.',
  flags: {
    draft: toggle('Open it as a draft, which needs no go'),
    title: text('Its title. Default: from naming.pr'),
    prose: json("The report's prose, as for `pr report`"),
    base,
    ...closing,
    dryRun,
  },
  async run(options) {
    const opened = await openPull(currentProject(), { ...options, isPartial: partialOf(options) });
    return present(opened, options.dryRun);
  },
});

export const sync = verb({
  name: 'sync',
  summary: "Bring the pull request's description up to date, keeping what people wrote",
  flags: { ...closing, dryRun },
  async run(flags) {
    const project = currentProject();
    const work = await currentWork(project);
    const options = { isPartial: partialOf(flags), dryRun: flags.dryRun };
    const synced = await syncPull(project, work, options);
    await notePartial(work, options);
    if (synced.pull && synced.pull.headOid !== work.head)
      project.warn(`The description is of this checkout, and GitHub has another commit. Push with: pathways pr open`);
    return present({ ...synced, isNew: false }, flags.dryRun);
  },
});
