import { unique } from '../../base/collections.ts';
import type { JsonObject } from '../../base/json.ts';
import { type LineCount, pathOfEvidence, proseProblems, textsOf, withCriteria } from '../../documents/pull/prose.ts';
import { type Account, type Facts, reportText, requirementRows } from '../../documents/pull/report.ts';
import { contentsAt } from '../../git/files.ts';
import { treeOf } from '../../git/merging.ts';
import type { Prose, ProseRow } from '../../schemas/types.ts';
import { problemsWith, refuseProblems, validate } from '../../schemas/validate.ts';
import { fileNameFor } from '../../store/files.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { extentOf } from '../work/extent.ts';
import { refuseLeaks } from '../work/journal.ts';
import { gatherFacts } from './facts.ts';
import { ownChangeOf } from './own-change.ts';

interface Report {
  facts: Facts;
  rows: ProseRow[];
  account?: Account;
  markdown: string;
}

const proseFile = (branch: string): string => `reports/${fileNameFor(branch)}.json`;

/** Only files that git lists are read, so evidence cannot point outside the repository. */
async function lineCountFor(work: CurrentWork, prose?: Prose): Promise<LineCount> {
  const { checkout, head } = work;
  const cited = unique((prose?.requirements ?? []).flatMap(({ evidence = [] }) => evidence.map(pathOfEvidence)));
  const committed = new Set((await extentOf(work)).files);
  const contents = await contentsAt(
    checkout,
    head,
    cited.filter((file) => committed.has(file)),
  );
  // git ends each file's content with a line break of its own.
  return (file) =>
    contents
      .get(file)
      ?.replace(/\n?\n$/, '')
      .split('\n').length;
}

async function checkedProse(project: Project, work: CurrentWork, facts: Facts, given: unknown): Promise<Prose> {
  const prose = validate('prose', given, 'The prose');
  await refuseLeaks(project, work, textsOf(prose));
  refuseProblems(proseProblems(prose, facts.tier, facts.criteria, await lineCountFor(work, prose)), 'The prose');
  return withCriteria(prose, facts.criteria);
}

async function keepProse(project: Project, work: CurrentWork, prose: Prose): Promise<void> {
  const kept = { tree: await treeOf(work.checkout, work.head), change: await ownChangeOf(work), prose };
  await project.store.write(({ files }) => files.putObject(proseFile(work.branch), kept));
}

const readKept = ({ store }: Project, { branch }: CurrentWork): Promise<JsonObject | undefined> =>
  store.read(({ files }) => files.object(proseFile(branch)));

const isStale = async (work: CurrentWork, { tree, change }: JsonObject): Promise<boolean> =>
  tree !== (await treeOf(work.checkout, work.head)) && change !== (await ownChangeOf(work));

export async function proseState(project: Project, work: CurrentWork): Promise<'missing' | 'stale' | 'current'> {
  const kept = await readKept(project, work);
  if (!kept) return 'missing';
  return (await isStale(work, kept)) ? 'stale' : 'current';
}

async function keptProse(project: Project, work: CurrentWork): Promise<Account | undefined> {
  const kept = await readKept(project, work);
  if (!kept) return undefined;
  const prose = kept.prose as Prose;
  if (problemsWith('prose', prose).length > 0) {
    project.warn(`The prose kept for ${work.branch} is damaged. Give it again with: pathways pr report --prose`);
    return undefined;
  }
  // A decision may have been marked internal since.
  await refuseLeaks(project, work, textsOf(prose));
  return { prose, isStale: await isStale(work, kept) };
}

/** With `given`, checks that prose and keeps it for the branch. Without, uses what was kept. */
export async function buildReport(
  project: Project,
  work: CurrentWork,
  given?: unknown,
  dryRun = false,
): Promise<Report> {
  const facts = await gatherFacts(project, work);
  const prose = given !== undefined && facts.files.length > 0 && (await checkedProse(project, work, facts, given));
  if (prose && !dryRun) await keepProse(project, work, prose);
  const account = prose ? { prose, isStale: false } : await keptProse(project, work);
  const rows = requirementRows(facts.criteria, account?.prose, await lineCountFor(work, account?.prose));
  return { facts, rows, account, markdown: reportText(facts, rows, account) };
}
