import { unique } from '../../base/collections.ts';
import { Refusal, UsageError } from '../../base/errors.ts';
import { oneLine } from '../../base/text.ts';
import type { Plan } from '../../planning/import/plan.ts';
import { readPlan } from '../../planning/import/read.ts';
import { supplemented } from '../../planning/import/supplement.ts';
import { dependenciesOf, type Issue } from '../../planning/issue.ts';
import { currentTasks } from '../../planning/task.ts';
import { refuseProblems } from '../../schemas/validate.ts';
import type { Tables } from '../../store/store.ts';
import { type Checker, checkerFor, isUnderWay } from '../backlog/solutions.ts';
import type { Project } from '../project.ts';
import { bindDraft, digest, type Imported, importDrafts, refuseCycle, reported } from './import-drafts.ts';
import type { Located } from './source.ts';

interface ImportOptions {
  issue?: string;
  supplement: boolean;
  idea?: number;
  dryRun: boolean;
}

interface ImportResult {
  kind: Plan['kind'];
  issues: Imported[];
  warnings: string[];
}

/** All of a plan goes into the store, or none of it. */
export async function importPlan(project: Project, source: Located, options: ImportOptions): Promise<ImportResult> {
  if (options.supplement && !options.issue)
    throw new UsageError('--supplement needs --issue, to say whose solution grows.');
  const site = checkerFor(project);
  const plan = readPlan(source, site, options.idea);
  const result = await project.store.write((tables) => {
    const warnings = [...plan.warnings];
    const warn = (message: string): void => {
      warnings.push(message);
    };
    const checker = { ...site, warn };
    const target = options.issue ? tables.issues.require(options.issue) : exporterOf(tables, plan);
    const issues = target
      ? [importInto(tables, target, plan, source, options.supplement, checker)]
      : plan.dependencies
        ? addDependencies(tables, plan.dependencies, source, checker)
        : importDrafts(tables, plan, source.origin, checker);
    return { kind: plan.kind, issues, warnings };
  }, options);
  result.warnings.forEach(project.warn);
  return result;
}

/** Ids repeat between stores, so the title must agree too. */
function exporterOf({ issues }: Tables, { exportedFrom, drafts }: Plan): Issue | undefined {
  const issue = exportedFrom ? issues.byId(exportedFrom) : undefined;
  return issue && oneLine(issue.title) === drafts[0]?.fields.title ? issue : undefined;
}

function importInto(
  tables: Tables,
  issue: Issue,
  plan: Plan,
  source: Located,
  supplement: boolean,
  checker: Checker,
): Imported {
  const [draft] = plan.drafts;
  if (!draft?.solution) {
    throw new Refusal(`${source.name} has no tasks, so it gives ${issue.id} no solution.`, {
      next: 'Import it without --issue, or give a JSON or YAML plan with tasks.',
    });
  }
  const bound = tables.solutions.boundTo(issue);
  const solution: typeof draft.solution =
    supplement && bound
      ? { ...withoutIdentity(bound.record), tasks: supplemented(bound.tasks, draft.solution.tasks, source.origin) }
      : draft.solution;
  const [wanted, current] = [solution, bound].map((one) => one && digest(currentTasks(one.tasks, checker)));
  const isSameApproach = solution.approach === (bound?.record.approach || undefined);
  if (wanted === current && isSameApproach) return reported(tables, issue.id, 'unchanged');
  bindDraft(tables, issue, { ...draft, solution }, checker);
  return reported(tables, issue.id, 'updated');
}

const withoutIdentity = (record: Issue['record']): object =>
  Object.fromEntries(
    Object.entries(record).filter(([key]) => !['id', 'created_at', 'bound_at', 'import_digest'].includes(key)),
  );

/** Only adds, since a planner may have recorded dependencies that the waves do not show. */
function addDependencies(
  tables: Tables,
  wanted: Map<string, string[]>,
  { name }: Located,
  { warn }: Checker,
): Imported[] {
  const { issues } = tables;
  const names = unique([...wanted].flat(2));
  refuseProblems(
    names.filter((id) => !issues.find(id)).map((id) => `it orders ${id}, which is not in the store`),
    name,
  );
  const imported = [...wanted].map(([id, needed]) => {
    const issue = issues.require(id);
    const before = dependenciesOf(issue);
    const depends_on = unique([...before, ...needed.map((other) => issues.require(other).id)]);
    if (depends_on.length === before.length) return reported(tables, issue.id, 'unchanged');
    if (isUnderWay(issue)) warn(`${issue.id} is ${issue.status}, so its dependencies stay as they are.`);
    else issues.update(issue.id, { depends_on });
    return reported(tables, issue.id, isUnderWay(issue) ? 'kept' : 'updated');
  });
  refuseCycle(tables, imported);
  return imported;
}
