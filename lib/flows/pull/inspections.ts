// What the gate has learnt of each tree. Reviews and acceptances are left out, since they change while the tree does not.
import { asObjects, asTexts, isObject } from '../../base/json.ts';
import type { Finding } from '../../documents/findings.ts';
import { receiptOf } from '../../planning/queue/claims.ts';
import { type CommandRun, failureIn } from '../../planning/receipt.ts';
import { type Concern, type Evidence, withoutProof } from '../../proof/proof.ts';
import { assuranceIn } from '../../proof/wording.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Project } from '../project.ts';

export interface Inspection {
  tree: string;
  /** The commit that it was proved against. What was recorded before there were rooms has none. */
  fork?: string;
  /** The `checks` setting at the time. */
  checks: string[];
  commands: CommandRun[];
  /** Where the results of the commands come from. */
  source: 'run' | 'receipt' | 'earlier';
  failed_setup?: CommandRun;
  /** Files that changed while the checks ran. */
  disturbed: string[];
  /** Why a command failed. */
  explanation: string[];
  evidence: Evidence;
  concerns: Concern[];
  findings: Finding[];
  log?: string;
}

const recordName = (tree: string): string => `gates/${tree}.json`;

/** What red and kept depend on, beside the two trees. */
const termsOf = ({ proof, tests }: Settings): string => JSON.stringify([proof === 'off', tests]);

const evidenceOfCommands = (commands: readonly CommandRun[], disturbed: readonly string[] = []): Evidence =>
  withoutProof(failureIn(commands) || disturbed.length > 0 ? 'failed' : commands.length > 0 ? 'passed' : 'none');

export const isSealedPass = (inspection?: Inspection): boolean =>
  inspection?.fork !== undefined &&
  inspection.evidence.checks === 'passed' &&
  !inspection.concerns.some(({ kind }) => kind === 'not-isolated');

export async function keepInspection({ store }: Project, settings: Settings, inspection: Inspection): Promise<void> {
  await store.write(({ files, now }) =>
    files.putObject(recordName(inspection.tree), { ...inspection, terms: termsOf(settings), checked_at: now }),
  );
}

/** A record made under other `checks` says nothing of today's. Given `fork`, its proof must still stand too. */
export async function recordedInspection(
  { store }: Project,
  tree: string,
  settings: Settings,
  fork?: string,
): Promise<Inspection | undefined> {
  const { terms, ...record } = (await store.read(({ files }) => files.object(recordName(tree)))) ?? {};
  if (JSON.stringify(record.checks) !== JSON.stringify(settings.checks)) return undefined;
  const { concerns } = assuranceIn(record);
  const isLenient = record.fork === undefined || concerns.some(({ kind }) => kind === 'not-isolated');
  const isOutdated = record.fork !== undefined && (record.fork !== fork || terms !== termsOf(settings));
  if (fork && (isOutdated || (isLenient && settings.proof === 'enforce'))) return undefined;
  const [commands, disturbed] = [asObjects(record.commands) as unknown as CommandRun[], asTexts(record.disturbed)];
  return {
    ...record,
    tree,
    commands,
    disturbed,
    concerns,
    explanation: asTexts(record.explanation),
    evidence: isObject(record.evidence) ? record.evidence : evidenceOfCommands(commands, disturbed),
    findings: asObjects(record.findings),
  } as unknown as Inspection;
}

/** From a queue's receipt that shows today's `checks` passing on this very tree. */
export async function receiptInspection(
  { store }: Project,
  tree: string,
  { checks }: Settings,
): Promise<Inspection | undefined> {
  const receipts = await store.read(({ queues }) =>
    queues.all().flatMap(({ items }) => items.flatMap((item) => receiptOf(item) ?? [])),
  );
  const receipt = receipts.find(
    (each) =>
      each.tree === tree &&
      checks.every((check) => each.commands.some(({ command, exit_code }) => command === check && exit_code === 0)),
  );
  return (
    receipt && {
      tree,
      fork: receipt.base,
      checks: [...checks],
      commands: receipt.commands,
      source: 'receipt',
      disturbed: [],
      explanation: [],
      evidence: evidenceOfCommands(receipt.commands),
      concerns: assuranceIn(receipt).concerns,
      findings: [],
    }
  );
}
