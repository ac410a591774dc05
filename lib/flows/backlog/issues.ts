import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { isObject, type JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { parsePid } from '../../documents/names/pid.ts';
import { findCycle, reachableFrom } from '../../planning/graph.ts';
import { dependenciesOf, type Issue, stageOf } from '../../planning/issue.ts';
import { LIMITS } from '../../planning/limits.ts';
import { DEFAULT_PRIORITY, parsePriority } from '../../planning/priority.ts';
import type { IssueRecord } from '../../schemas/types.ts';
import { problemsWith, refuseProblems, validate } from '../../schemas/validate.ts';
import type { Tables } from '../../store/store.ts';
import type { Project } from '../project.ts';

/** Models write `null` for a field that they have nothing for. */
const OPTIONAL_FIELDS =
  /^(?:status|priority|context|source|source_url|tags|(?:expected|actual)_behavior|affected_components|depends_on|feedback)$/;

/** Turns the words that people use for a priority or a status into the stored ones, and leaves the rest for the schema to refuse. */
function inStoredWords(input: JsonObject): JsonObject {
  const { priority, status } = input;
  return {
    ...input,
    ...(priority === undefined ? {} : { priority: parsePriority(priority) ?? priority }),
    ...(typeof status === 'string' ? { status: stageOf(status) ?? status } : {}),
  };
}

/** Only for a title that is being typed: one that is stored, or comes with a plan or from GitHub, stays as it is. */
function refuseLongTitle(title: unknown, stored?: string): void {
  const { length } = typeof title === 'string' && title !== stored ? oneLine(title) : '';
  if (length <= LIMITS.title) return;
  throw new Refusal(`The title has ${length} characters, and may have ${LIMITS.title}.`, {
    next: 'Shorten it, and put the rest in the description.',
  });
}

export function newIssueRecord(input: JsonObject, now: string): IssueRecord {
  // `description` is read as `context`. Beside a `context` it is one more key, and is kept.
  const { description, ...rest } = input;
  const given = Object.entries('context' in input ? input : { ...rest, context: description }).filter(
    ([key, value]) => value !== undefined && !(value === null && OPTIONAL_FIELDS.test(key)),
  );
  const defaults = {
    id: input.id,
    title: input.title,
    status: 'registered',
    priority: DEFAULT_PRIORITY,
    context: '',
    bound_solution_id: null,
  };
  const record = inStoredWords({ ...defaults, created_at: now, updated_at: now, ...Object.fromEntries(given) });
  const asTyped = (problem: string): string =>
    'context' in input ? problem : problem.replace(/^context /, 'description ');
  refuseProblems(problemsWith('issue', record).map(asTyped), 'The issue');
  return record as IssueRecord;
}

export function addIssue({ issues, now }: Tables, input: unknown): Issue {
  const record = isObject(input)
    ? newIssueRecord({ ...input, id: input.id ?? issues.nextId() }, now)
    : validate('issue', input, 'The issue');
  const own = [record.id, record.pid].map((id) => id?.toLowerCase());
  const clash =
    isObject(input) && (input.id ?? input.pid)
      ? issues.usedIds().find((id) => own.includes(id.toLowerCase()))
      : undefined;
  if (clash)
    throw new Refusal(`The id ${clash} has been given out already.`, {
      next: 'Leave out "id" to get a new one, or change that issue with: pathways issue update',
    });
  return issues.add(
    record.depends_on
      ? { ...record, depends_on: unique(record.depends_on.map((name) => issues.find(name)?.id ?? name)) }
      : record,
  );
}

export async function createIssue(project: Project, input: unknown, dryRun: boolean): Promise<Issue> {
  refuseLongTitle(isObject(input) && input.title);
  const { issue, warnings } = await project.store.write(
    (tables) => {
      const added = addIssue(tables, input);
      return { issue: added, warnings: dependencyWarnings(tables, added) };
    },
    { dryRun },
  );
  warnings.forEach(project.warn);
  return issue;
}

/** A bare issue under a chosen id. `force` starts an open issue afresh; its PID and its solutions stay. */
export function initIssue(tables: Tables, input: JsonObject & { id: string }, force: boolean): Issue {
  const old = force ? tables.issues.byId(input.id) : undefined;
  refuseLongTitle(input.title, old?.title);
  if (!old) return addIssue(tables, input);
  if (old.stage === 'queued' || old.stage === 'executing' || old.stage === 'completed') {
    throw new Refusal(`${old.id} is ${old.status}, so it cannot be replaced.`, {
      next: 'Choose another id, or change it with: pathways issue update',
    });
  }
  const cleared = Object.fromEntries(Object.keys(old.record).map((key) => [key, undefined]));
  tables.solutions.markBound(old.id, undefined);
  return tables.issues.update(old.id, { ...cleared, ...newIssueRecord(input, tables.now), pid: old.pid });
}

export interface IssueChanges {
  title?: string;
  description?: string;
  status?: string;
  priority?: string;
  dependsOn?: string[];
  tags?: string[];
  notes?: string;
  github_url?: string;
  github_number?: number;
}

export async function updateIssue(
  project: Project,
  name: string,
  changes: IssueChanges,
  dryRun: boolean,
): Promise<{ issue: Issue; updates: JsonObject }> {
  const { warnings, ...updated } = await project.store.write(
    (tables) => {
      const old = tables.issues.require(name);
      refuseLongTitle(changes.title, old.title);
      const { description, dependsOn, ...plain } = changes;
      const depends_on = dependsOn && unique(dependsOn.map((dependency) => tables.issues.require(dependency).id));
      if (depends_on?.includes(old.id))
        throw new Refusal(`${old.id} cannot depend on itself.`, { next: 'Leave it out of --depends-on.' });
      // In one dialect `context` is an object, and the text is in `description`.
      const textKey = isObject(old.record.context) ? 'description' : 'context';
      const given = Object.entries({ ...plain, [textKey]: description, depends_on }).filter(
        ([, value]) => value !== undefined,
      );
      const updates = inStoredWords(Object.fromEntries(given));
      // Only the changes are checked: the rest of the record may be in another tool's dialect.
      validate(
        'issue',
        {
          id: 'any',
          title: 'any',
          status: 'registered',
          priority: DEFAULT_PRIORITY,
          ...updates,
          depends_on: undefined,
        },
        'The update',
      );
      const issue = tables.issues.update(old.id, updates);
      return { issue, updates, warnings: depends_on ? dependencyWarnings(tables, issue) : [] };
    },
    { dryRun },
  );
  warnings.forEach(project.warn);
  return updated;
}

/** Only warnings, since a backlog is often entered in an order that passes through such states. */
function dependencyWarnings({ issues }: Tables, issue: Issue): string[] {
  const needed = (id: string): string[] => {
    const found = issues.byId(id);
    return found ? dependenciesOf(found) : [];
  };
  const unknown = needed(issue.id).filter((id) => !issues.byId(id) && !parsePid(id));
  const cycle = findCycle([...reachableFrom([issue.id], needed)], needed);
  return [
    ...unknown.map((id) => `${issue.id} depends on ${id}, which is not in the store.`),
    ...(cycle ? [`No queue can be formed while these depend on each other: ${cycle.join(' → ')}`] : []),
  ];
}
