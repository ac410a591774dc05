import path from 'node:path';
import { groupBy } from '../../base/collections.ts';
import { backUp } from '../../store/backup.ts';
import { type Tables, tablesOver } from '../../store/store.ts';
import { type Project, shownPath } from '../project.ts';
import { damagedFiles, damagedLines, misnamedQueues, strayFiles } from './files.ts';
import type { Check, Finding } from './finding.ts';
import { issueFields, misplacedIssues, sharedIds } from './issues.ts';
import { layoutFindings } from './layout.ts';
import { queueIndex } from './queue-index.ts';
import { issueStatuses, leftWorktrees, queueItems, queueRecords } from './queues.ts';
import { settingsFindings } from './settings.ts';
import { bindings, solutionContents } from './solutions.ts';
import { toolFindings } from './tools.ts';

/** In the order that they mend: none brings back what an earlier one has mended. */
const CHECKS: Check[] = [
  damagedLines,
  damagedFiles,
  misnamedQueues,
  sharedIds,
  misplacedIssues,
  issueFields,
  bindings,
  solutionContents,
  queueRecords,
  queueItems,
  leftWorktrees,
  queueIndex,
  issueStatuses,
  strayFiles,
];

export type Reported = Omit<Finding, 'mend'> & { fixable: boolean };

export interface Diagnosis {
  /** What is still wrong. */
  problems: Reported[];
  mended: Reported[];
  /** Oddities that do no harm. */
  notes: Reported[];
  /** The folder with the store as it was before the mends. */
  backup?: string;
}

export async function doctor(
  project: Project,
  { fix, checks, dryRun }: { fix: boolean; checks?: boolean; dryRun: boolean },
): Promise<Diagnosis> {
  const { store, root } = project;
  const { findings, mended, backup } = await store.write(
    (tables) => {
      const found = examine(tables, root);
      if (!fix || !found.some(({ mend }) => mend)) return { findings: found, mended: [] };
      const backup = backUp(tables.files, tables.now);
      return { backup, mended: mendAll(tables, root, found), findings: examine(tables, root) };
    },
    { dryRun: dryRun || !fix },
  );
  const shown = (file: string): string => shownPath(project, path.resolve(store.folder, file));
  const report = ({ mend, ...finding }: Finding): Reported => ({
    ...finding,
    file: shown(finding.file),
    fixable: mend !== undefined,
  });
  const ofSettings = settingsFindings(root);
  const canTry = checks && !dryRun && ofSettings.length === 0;
  const tried = canTry ? await (await import('./checks.ts')).checksFindings(project) : [];
  const ofTools = ofSettings.length === 0 ? toolFindings(project) : [];
  const all = [...ofSettings, ...(await layoutFindings(project)), ...tried, ...ofTools, ...findings].map(report);
  return {
    problems: all.filter(({ remedy }) => remedy),
    mended: mended.map(report),
    notes: all.filter(({ remedy }) => !remedy),
    backup: backup && !dryRun ? shown(backup) : undefined,
  };
}

function run(check: Check, { files, now }: Tables, root: string, onFinding?: (finding: Finding) => void): Finding[] {
  const findings = [...check(tablesOver(files, now), root)];
  if (onFinding) findings.forEach(onFinding);
  // Damage is reported as findings, and must not come again as warnings.
  files.damage.length = 0;
  return findings;
}

const examine = (tables: Tables, root: string): Finding[] => CHECKS.flatMap((check) => run(check, tables, root));

/** One mend can bring another fault to light, so each check looks again at what the earlier ones left. */
function mendAll(tables: Tables, root: string, found: readonly Finding[]): Finding[] {
  const keyOf = ({ file, problem }: Finding): string => `${file}\n${problem}`;
  const asFirstSeen = groupBy(found, keyOf);
  return CHECKS.flatMap((check) => run(check, tables, root, ({ mend }) => mend?.()))
    .filter(({ mend }) => mend)
    .map((finding) => ({ ...finding, line: asFirstSeen.get(keyOf(finding))?.shift()?.line ?? finding.line }));
}
