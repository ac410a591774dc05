import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { count, paragraphs } from '../../base/text.ts';
import { codeSpan } from '../../documents/markdown.ts';
import { formatPid, isInAdrFolder } from '../../documents/names/pid.ts';
import { assuranceMarkdown } from '../../documents/pull/assurance.ts';
import { blockIn } from '../../documents/pull/blocks.ts';
import { filledBody, type Parts, templateAmong } from '../../documents/pull/body.ts';
import { defused } from '../../documents/pull/keywords.ts';
import { linksText } from '../../documents/pull/links.ts';
import { NO_PROSE, NOTHING_TO_ANALYSE } from '../../documents/pull/report.ts';
import { sessionsText } from '../../documents/pull/sessions.ts';
import { contentAt } from '../../git/files.ts';
import { branchNote } from '../../git/refs.ts';
import { type PullSummary, updatePull } from '../../github/pulls.ts';
import { fileNameFor } from '../../store/files.ts';
import type { Project } from '../project.ts';
import { type CurrentWork, currentWork, pullOf } from '../work/current.ts';
import { extentOf } from '../work/extent.ts';
import { targetsOf } from '../work/issue-notes.ts';
import { linksFor } from '../work/publish.ts';
import { sessionsOn, traceCaller } from '../work/trace.ts';
import { type Verdict, verdictFor } from './gate.ts';
import { buildReport } from './report.ts';

export interface SyncOptions {
  /** In place of what is noted on the branch. */
  isPartial?: boolean;
  /** In place of the prose that was kept. */
  prose?: unknown;
  dryRun?: boolean;
}

export interface Described {
  body: string;
  isChanged: boolean;
  pull?: PullSummary;
  /** Where the body is kept, with no GitHub remote. */
  file?: string;
}

/** More work follows this branch's, so merging it closes no issue. */
export const isPartial = async ({ checkout, branch }: CurrentWork): Promise<boolean> =>
  (await branchNote(checkout, branch, 'partial')) === 'true';

async function linksPart(project: Project, work: CurrentWork, options: SyncOptions): Promise<string> {
  const { hosting, branch, base } = work;
  const targets = await targetsOf(project, branch);
  const pids = targets.map(({ pid }) => formatPid(pid));
  const { changed, files } = await extentOf(work);
  const adrs = files
    .filter(isInAdrFolder)
    .filter((file) => changed.has(file) || pids.some((pid) => path.posix.basename(file).startsWith(`${pid}-`)));
  const partial = options.isPartial ?? (await isPartial(work));
  if (hosting) return linksText(await linksFor(hosting, { branch, base, targets, adrs, isPartial: partial }));
  return linksText({
    issues: pids,
    isFinal: !partial,
    adrs: adrs.map((file) => ({ path: file, url: `/${encodeURI(file)}` })),
  });
}

function checksText(verdict?: Verdict): string {
  if (!verdict) return '### Checks\n\nPathways has not judged the latest commit, so no local results are shown.';
  const { go, commands, blockers, source } = verdict;
  if (go && commands.length === 0) return '### Checks\n\nNo local checks are configured, so none ran.';
  const results = commands.map(({ command, exit_code, duration_ms }) => {
    const outcome = exit_code === 0 ? 'passed' : `failed with exit ${exit_code}`;
    return `- ${codeSpan(command)} ${outcome} in ${(duration_ms / 1000).toFixed(1)} s`;
  });
  const origin = source === 'receipt' ? ", by a queue's receipt of the run" : '';
  return defused(
    paragraphs(
      '### Checks',
      !go && `**Not ready to merge:** ${count(blockers.length, 'problem')} to mend first.`,
      commands.length > 0 && `Run locally on these very files${origin}:`,
      results.join('\n'),
      commands.length > 0 && assuranceMarkdown(verdict),
    ),
  );
}

/** Gathers everything that is slow, so that the body can be read just before it is written. */
export async function bodyWriter(
  project: Project,
  work: CurrentWork,
  options: SyncOptions,
): Promise<(current: string) => string> {
  const { checkout, branch, head } = work;
  if (!options.dryRun) traceCaller(project, branch);
  const report = await buildReport(project, work, options.prose, options.dryRun);
  if (report.account?.isStale)
    project.warn('The prose is stale: the branch has changed since. Renew it with: pathways pr open --prose JSON');
  const sessions = sessionsOn(project, branch);
  const parts: Parts = {
    links: await linksPart(project, work, options),
    report: report.markdown,
    checks: checksText(await verdictFor(project, work)),
    sessions: project.settings.trace ? (sessions.length > 0 ? sessionsText(sessions) : undefined) : '',
  };
  const templateFile = templateAmong((await extentOf(work)).files);
  const template = templateFile && (await contentAt(checkout, head, templateFile));
  return (current) => {
    const shown = blockIn(current, 'report') ?? NO_PROSE;
    const wouldLoseProse = !report.account && ![NO_PROSE, NOTHING_TO_ANALYSE].some((line) => shown.includes(line));
    if (wouldLoseProse) project.warn('The report has prose that this clone lacks, so it is left as it is.');
    return filledBody(current, wouldLoseProse ? { ...parts, report: undefined } : parts, template);
  };
}

async function openPullOf(work: CurrentWork): Promise<PullSummary> {
  const pull = await pullOf(work);
  if (pull?.state === 'open') return pull;
  throw new Refusal(`${work.branch} has no open pull request${pull ? `: ${pull.url} is ${pull.state}` : ''}.`, {
    next: 'Open one with: pathways pr open',
  });
}

async function rewrite(
  project: Project,
  work: CurrentWork,
  write: (current: string) => string,
  dryRun?: boolean,
): Promise<Described> {
  if (!work.hosting) {
    const name = `pulls/${fileNameFor(work.branch)}.md`;
    return project.store.write(
      ({ files }) => {
        const current = files.text(name) ?? '';
        const body = write(current);
        if (body !== current) files.put(name, body);
        return { body, isChanged: body !== current, file: path.join(files.folder, name) };
      },
      { dryRun },
    );
  }
  const pull = await openPullOf(work);
  const body = write(pull.body);
  const isChanged = body !== pull.body.trim();
  if (isChanged && !dryRun) await updatePull(work.hosting.github, pull.id, { body });
  return { body, isChanged, pull: { ...pull, body } };
}

/** A pull request that was given another base on GitHub is described against that one. */
export const againstBaseOf = async (project: Project, work: CurrentWork, pull?: PullSummary): Promise<CurrentWork> =>
  pull?.state === 'open' && pull.base !== work.base ? currentWork(project, pull.base) : work;

/** Brings the pull request's body up to date with the branch. It pushes nothing. */
export async function syncPull(project: Project, work: CurrentWork, options: SyncOptions = {}): Promise<Described> {
  const actual = await againstBaseOf(project, work, work.hosting && (await openPullOf(work)));
  return rewrite(project, actual, await bodyWriter(project, actual, options), options.dryRun);
}

export async function syncLinks(project: Project, work: CurrentWork): Promise<void> {
  const links = await linksPart(project, work, {});
  await rewrite(project, work, (current) => filledBody(current, { links }));
}
