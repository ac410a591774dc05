import { UsageError } from '../lib/base/errors.ts';
import { count, listWords, sameButForCase } from '../lib/base/text.ts';
import { verb } from '../lib/cli/command.ts';
import { describeDecisions, describeStatus } from '../lib/cli/decisions.ts';
import { choice, dryRun, integer, required, word, words } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { lines, table } from '../lib/cli/table.ts';
import { STATUSES } from '../lib/documents/adr/parse.ts';
import { setAdrStatus } from '../lib/flows/documents/adr-status.ts';
import { fromRepositoryTop, governingAdrs, listKnownAdrs } from '../lib/flows/documents/adrs.ts';
import { audit as auditAdrs } from '../lib/flows/documents/audit.ts';
import { shownPath } from '../lib/flows/project.ts';

const WHERE_ELSE =
  'Markdown files were looked for in the usual folders, such as docs/adr and docs/decisions. Name any other under adr_folders in .claude/pathways.yml.';

const list = verb({
  name: 'list',
  summary: 'List the ADRs of every convention, with those that are still in their worktrees',
  flags: { status: choice([...STATUSES, 'Deprecated'], 'Only those with this status') },
  async run(input) {
    const all = await listKnownAdrs(currentProject());
    const adrs = all.filter(({ status }) => !input.status || status === input.status);
    const rows = adrs.map((adr) => [adr.pid, describeStatus(adr), adr.title, adr.path]);
    return {
      json: { adrs },
      text: () =>
        table(rows) ||
        (all.length > 0 ? `None of ${count(all.length, 'ADR')} is ${input.status}.` : lines('No ADRs.', WHERE_ELSE)),
    };
  },
});

const governing = verb({
  name: 'for',
  summary: 'Show, briefly, the live decisions that govern some files',
  args: { path: required(words('PATH', 'Files, folders or globs. They need not exist yet')) },
  flags: {
    about: word('TEXT', 'What the work is about. Decisions that share its words come first'),
    limit: integer('At most this many. Default: 15 as text, all as JSON'),
  },
  async run({ path, about, limit }) {
    const project = currentProject();
    const adrs = await governingAdrs(
      project,
      path.map((typed) => fromRepositoryTop(project, typed)),
      undefined,
      about,
    );
    return {
      json: { adrs: adrs.slice(0, limit), total: adrs.length },
      text: () => describeDecisions(adrs, { limit }) || 'No live decision governs those paths.',
    };
  },
});

const status = verb({
  name: 'status',
  summary: "Change an ADR's status. Superseding links both ADRs to each other",
  args: { pid: required(word('PID', 'The ADR')), status: required(words('STATUS', listWords(STATUSES, 'or'))) },
  flags: { by: word('PID', 'The ADR that supersedes it'), dryRun },
  async run(input) {
    const project = currentProject();
    const [, typed = '', by] = /^(\S*)\s*(?:by\s+)?(.+)?$/is.exec(input.status.join(' ')) ?? [];
    const wanted = STATUSES.find((known) => sameButForCase(known, typed));
    if (!wanted) throw new UsageError(`<status> should be ${listWords(STATUSES, 'or')}, not "${typed}".`);
    const result = await setAdrStatus(project, input.pid, wanted, { by: input.by ?? by, dryRun: input.dryRun });
    const outcome = `${result.pid} is ${result.changed.length > 0 ? 'now' : 'already'} ${wanted}${result.superseded_by ? ` by ${result.superseded_by}` : ''}.`;
    const files = result.changed.map((file) => `  ${shownPath(project, file)}`);
    return {
      json: result,
      text: () =>
        (input.dryRun && result.diff) ||
        lines(outcome, ...files, files.length > 0 && 'The change is not committed yet.'),
    };
  },
});

const audit = verb({
  name: 'audit',
  summary: 'Rank the feature folders that have no ADR, and list merged ADRs that are still Proposed',
  flags: {
    by: choice(['lines', 'churn'], 'What to rank by. Default: lines'),
    days: integer('How far back churn looks. Default: 90'),
    limit: integer('At most this many folders. Default: 20 as text, all as JSON'),
  },
  async run({ by = 'lines', days = 90, limit }) {
    const result = await auditAdrs(currentProject(), { by, days });
    const { features, adrs, undocumented, still_proposed, default_branch } = result;
    const rows = undocumented
      .slice(0, limit ?? 20)
      .map(({ folder, files, lines, churn, unmerged_adr }) => [
        lines,
        files,
        churn,
        unmerged_adr ? `${folder} (${unmerged_adr} is not merged yet)` : folder,
      ]);
    return {
      json: { ...result, undocumented: undocumented.slice(0, limit) },
      text: () =>
        lines(
          `No ADR in ${undocumented.length} of ${count(features, 'feature folder')}.`,
          rows.length > 0 &&
            adrs.general > 0 &&
            `Not counted for any one folder: ${count(adrs.general, 'live ADR')} for the whole repository. Give one \`files\` in its front matter to say what it governs.`,
          rows.length > 0 && table([['lines', 'files', `commits in ${days} days`, 'folder'], ...rows], '  '),
          rows.length > 0 && 'Document one with: pathways kickoff --retrofit <folder>',
          still_proposed.length > 0 &&
            `\nOn ${default_branch}, and still Proposed:\n${table(
              still_proposed.map(({ pid, title, status_text, path }) => [
                pid,
                status_text ? `${title} (${status_text})` : title,
                path,
              ]),
              '  ',
            )}`,
          still_proposed.some(({ is_foreign }) => !is_foreign) && 'Settle one with: pathways adr status <PID> accepted',
          still_proposed.some(({ is_foreign }) => is_foreign) &&
            'For one that Pathways did not write, edit the status in its file.',
        ),
    };
  },
});

export default script({
  name: 'adr',
  summary: 'Find and maintain architecture decision records',
  commands: [list, governing, status, audit],
});
