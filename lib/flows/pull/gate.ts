import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { asObjects, asTexts } from '../../base/json.ts';
import { describeFinding, type Finding, isError } from '../../documents/findings.ts';
import { kindByPath } from '../../documents/lint.ts';
import { kindOf } from '../../files/read.ts';
import { changedFiles, forkPoint } from '../../git/history.ts';
import { treeOf } from '../../git/merging.ts';
import { commitOf } from '../../git/refs.ts';
import { type CommandRun, describeRun, failureIn } from '../../planning/receipt.ts';
import { logFile, receiptForTree, runCommands } from '../checks.ts';
import { lintFile } from '../documents/lint.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';
import { refuseUncommitted, uncommittedWork } from '../worktrees/uncommitted.ts';
import { openBlockers } from './review-log.ts';

const GATE = 'pathways pr gate';

/** What was learnt of one tree. Reviews are left out, since they change while the tree does not. */
interface Inspection {
  tree: string;
  /** The `checks` setting at the time. */
  checks: string[];
  commands: CommandRun[];
  /** Where the results of the commands come from. */
  source: 'run' | 'receipt' | 'earlier';
  /** Files that changed while the checks ran. */
  disturbed: string[];
  findings: Finding[];
  log?: string;
}

export interface Verdict extends Inspection {
  go: boolean;
  /** False when there was nothing to run. */
  verified: boolean;
  /** Every reason for a no-go, one to a line. */
  blockers: string[];
}

const recordName = (tree: string): string => `gates/${tree}.json`;

const faultsOf = ({ commands, disturbed, findings }: Inspection): string[] => [
  ...commands.filter(({ exit_code }) => exit_code !== 0).map((run) => `${describeRun(run)} failed`),
  ...disturbed.map((file) => `${file} changed while the checks ran, so they did not check what is committed`),
  ...findings.filter(isError).map(describeFinding),
];

async function judge(project: Project, { branch }: CurrentWork, inspection: Inspection): Promise<Verdict> {
  const blockers = [...faultsOf(inspection), ...(await openBlockers(project, branch))];
  return { ...inspection, go: blockers.length === 0, verified: inspection.commands.length > 0, blockers };
}

/** A record made under other `checks` says nothing of today's. */
async function recorded({ store, settings }: Project, tree: string): Promise<Inspection | undefined> {
  const record = await store.read(({ files }) => files.object(recordName(tree)));
  if (JSON.stringify(record?.checks) !== JSON.stringify(settings.checks)) return undefined;
  const { commands, disturbed, findings } = record ?? {};
  const lists = { commands: asObjects(commands), disturbed: asTexts(disturbed), findings: asObjects(findings) };
  return { ...record, ...lists, tree } as unknown as Inspection;
}

async function lintChanged(project: Project, { checkout, baseTip, head }: CurrentWork): Promise<Finding[]> {
  const changed = await changedFiles(checkout, await forkPoint(checkout, baseTip, head), head);
  const findings: Finding[] = [];
  for (const file of changed.map((name) => path.join(checkout, name))) {
    if ((kindByPath(file) || file.endsWith('.md')) && kindOf(file) === 'file')
      findings.push(...((await lintFile(project, file)) ?? []));
  }
  return findings;
}

type Checked = Pick<Inspection, 'commands' | 'source' | 'disturbed' | 'log'>;

async function fromReceipt(project: Project, tree: string): Promise<Checked | undefined> {
  const receipt = await receiptForTree(project, tree);
  return receipt && { commands: receipt.commands, source: 'receipt', disturbed: [] };
}

async function check(project: Project, { checkout, branch, head }: CurrentWork, tree: string): Promise<Checked> {
  const earlier = await recorded(project, tree);
  if (earlier && !failureIn(earlier.commands) && earlier.disturbed.length === 0)
    return { commands: earlier.commands, source: 'earlier', disturbed: [] };
  const received = await fromReceipt(project, tree);
  if (received) return received;

  const log = logFile(project, 'gate', branch);
  const commands = await runCommands(project, checkout, project.settings.checks, log);
  const committed = await changedFiles(checkout, head, (await commitOf(checkout, 'HEAD')) ?? head);
  return { commands, source: 'run', disturbed: [...committed, ...(await uncommittedWork(project, checkout))], log };
}

/** Checks the branch's committed tree, and records the outcome for that tree. */
export async function gate(project: Project, work: CurrentWork): Promise<Verdict> {
  await refuseUncommitted(project, work.checkout, 'The gate judges only what is committed', GATE);
  const tree = await treeOf(work.checkout, work.head);
  const findings = await lintChanged(project, work);
  const inspection = { tree, checks: [...project.settings.checks], findings, ...(await check(project, work, tree)) };
  await project.store.write(({ files, now }) => files.putObject(recordName(tree), { ...inspection, checked_at: now }));
  return judge(project, work, inspection);
}

/** What stands for the current tree, from the gate or from a queue's receipt. It runs no check. */
export async function verdictFor(project: Project, work: CurrentWork): Promise<Verdict | undefined> {
  const tree = await treeOf(work.checkout, work.head);
  const earlier = await recorded(project, tree);
  if (earlier) return judge(project, work, earlier);
  const received = await fromReceipt(project, tree);
  if (!received) return undefined;
  const findings = await lintChanged(project, work);
  return judge(project, work, { tree, checks: [...project.settings.checks], findings, ...received });
}

export async function requireGo(project: Project, work: CurrentWork): Promise<Verdict> {
  const verdict = await verdictFor(project, work);
  if (verdict?.go) return verdict;
  if (!verdict)
    throw new Refusal(`The gate has not judged the current tree of ${work.branch}.`, { next: `Run: ${GATE}` });
  throw new Refusal(`The gate says no-go for ${work.branch}.`, {
    items: verdict.blockers,
    next: `Mend that and commit, then run: ${GATE}`,
  });
}
