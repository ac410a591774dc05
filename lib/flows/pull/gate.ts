import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { describeFinding, type Finding, isError } from '../../documents/findings.ts';
import { kindByPath } from '../../documents/lint.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { kindOf } from '../../files/read.ts';
import { treeOf } from '../../git/merging.ts';
import { matcherFor } from '../../planning/footprint/overlap.ts';
import { receiptOf } from '../../planning/queue/claims.ts';
import { describeRun } from '../../planning/receipt.ts';
import { filesToDelete } from '../../planning/solution.ts';
import type { Assurance } from '../../proof/proof.ts';
import { type Plan, rule } from '../../proof/ruling.ts';
import { assuranceIn } from '../../proof/wording.ts';
import type { Settings } from '../../settings/settings.ts';
import { lintFile } from '../documents/lint.ts';
import { logFile, type Project } from '../project.ts';
import { acceptanceOf } from '../proof/acceptance.ts';
import { check, gatherEvidence } from '../proof/judge.ts';
import { rulesFor, settingsConcerns } from '../proof/rules.ts';
import { describeDisturbance } from '../proof/trial.ts';
import { inProject } from '../proof/unsealed.ts';
import type { CurrentWork } from '../work/current.ts';
import { extentOf } from '../work/extent.ts';
import { refuseUncommitted } from '../worktrees/uncommitted.ts';
import { type Inspection, isSealedPass, keepInspection, receiptInspection, recordedInspection } from './inspections.ts';
import { openBlockers } from './review-log.ts';

const GATE = 'pathways pr gate';

export interface Verdict extends Omit<Inspection, 'concerns'>, Assurance {
  go: boolean;
  /** Every reason for a no-go, one to a line. */
  blockers: string[];
  /** Those of the blockers that a person can overrule. */
  objections: string[];
}

const faultsOf = ({ commands, failed_setup, disturbed, findings }: Inspection): string[] => [
  ...(failed_setup ? [`The setup line ${describeRun(failed_setup)} failed`] : []),
  ...commands.filter(({ exit_code }) => exit_code !== 0).map((run) => `${describeRun(run)} failed`),
  ...disturbed.map(describeDisturbance),
  ...findings.filter(isError).map(describeFinding),
];

/** The tests that may go: those that the issue's solution deletes, and those that a queue has ruled on already. */
function planOf({ store, root }: Project, { target, branch }: CurrentWork): Promise<Plan> {
  return store.read(({ issues, solutions, queues }) => {
    const issue = target && issues.byPid(formatPid(target.pid));
    const solution = issue && solutions.boundTo(issue);
    const ruledOn = queues
      .all()
      .flatMap(({ items }) => items.flatMap((item) => receiptOf(item) ?? []))
      .filter((receipt) => receipt.branch === branch)
      .map(assuranceIn)
      .filter(({ accepted }) => accepted)
      .flatMap(({ concerns }) => concerns.flatMap(({ kind, files }) => (kind === 'changed-tests' ? files : [])));
    return { deletes: matcherFor([...(solution ? filesToDelete(solution, root) : []), ...ruledOn]) };
  });
}

async function judge(
  project: Project,
  work: CurrentWork,
  { proof: mode }: Settings,
  inspection: Inspection,
): Promise<Verdict> {
  const { evidence, concerns } = inspection;
  const acceptance = await acceptanceOf(project, { name: work.branch, commit: work.head });
  const plan = evidence.casualties.length > 0 ? await planOf(project, work) : undefined;
  const ruling = rule({ mode, evidence, concerns, plan, acceptance });
  const blockers = [...faultsOf(inspection), ...ruling.objections, ...(await openBlockers(project, work.branch))];
  return { ...inspection, ...ruling, go: blockers.length === 0, blockers };
}

async function lintChanged(project: Project, work: CurrentWork): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const file of [...(await extentOf(work)).changed].map((name) => path.join(work.checkout, name))) {
    if ((kindByPath(file) || file.endsWith('.md')) && kindOf(file) === 'file')
      findings.push(...((await lintFile(project, file)) ?? []));
  }
  return findings;
}

async function standOf(
  project: Project,
  work: CurrentWork,
): Promise<{ tree: string; fork: string; settings: Settings }> {
  const [tree, { fork }] = await Promise.all([treeOf(work.checkout, work.head), extentOf(work)]);
  return { tree, fork, settings: await rulesFor(project, fork, work.head) };
}

/** Judges the branch's committed tree, and records the outcome for that tree. */
export async function gate(project: Project, work: CurrentWork): Promise<Verdict> {
  const { checkout, branch, head } = work;
  await refuseUncommitted(project, checkout, 'The gate judges only what is committed', GATE);
  const { tree, fork, settings } = await standOf(project, work);
  const earlier = await recordedInspection(project, tree, settings);
  const passed = [
    earlier && { ...earlier, source: 'earlier' as const },
    await receiptInspection(project, tree, settings),
  ].find(isSealedPass);

  const bench = { project, settings, log: logFile(project, 'gate', branch) };
  const candidate = { base: fork, head, commands: settings.checks, checkout, fallback: inProject(checkout) };
  const checked = passed
    ? {
        bench: { ...bench, passed: passed.commands },
        commands: passed.commands,
        explanation: [],
        concerns: [],
        failure: undefined,
      }
    : await check(bench, candidate);
  const { commands, failure, explanation } = checked;
  const inspection: Inspection = {
    tree,
    fork,
    checks: [...settings.checks],
    commands,
    source: passed?.source ?? 'run',
    failed_setup: failure?.stage === 'setup' ? failure.run : undefined,
    disturbed: failure?.disturbed ?? [],
    explanation,
    evidence: await gatherEvidence(checked, candidate),
    concerns: [...checked.concerns, ...(await settingsConcerns(project, fork, head))],
    findings: await lintChanged(project, work),
    log: passed ? undefined : bench.log,
  };
  await keepInspection(project, settings, inspection);
  return judge(project, work, settings, inspection);
}

/** What stands for the current tree, from the gate or from a queue's receipt. It runs no check. */
export async function verdictFor(project: Project, work: CurrentWork): Promise<Verdict | undefined> {
  const { tree, fork, settings } = await standOf(project, work);
  const earlier = await recordedInspection(project, tree, settings, fork);
  if (earlier) return judge(project, work, settings, earlier);
  // A receipt shows that the checks passed, but says nothing of the branch's tests against its own base.
  const received = settings.proof === 'enforce' ? undefined : await receiptInspection(project, tree, settings);
  return received && judge(project, work, settings, { ...received, findings: await lintChanged(project, work) });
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
