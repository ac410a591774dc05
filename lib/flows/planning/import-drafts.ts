import { createHash } from 'node:crypto';
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asObject, asText, asTexts, isObject, type JsonObject } from '../../base/json.ts';
import { findCycle, reachableFrom } from '../../planning/graph.ts';
import { matchParts } from '../../planning/import/match.ts';
import type { Draft, Plan } from '../../planning/import/plan.ts';
import { dependenciesOf, type Issue } from '../../planning/issue.ts';
import { DEFAULT_PRIORITY } from '../../planning/priority.ts';
import { definedOnly } from '../../planning/task.ts';
import type { Tables } from '../../store/store.ts';
import { newIssueRecord } from '../backlog/issues.ts';
import { addSolution, bindSolution, type Checker, isUnderWay } from '../backlog/solutions.ts';

export interface Imported {
  id: string;
  title: string;
  /** `kept` means that the source has changed, and the issue was too far along to follow it. */
  outcome: 'created' | 'updated' | 'unchanged' | 'kept';
  status: string;
  solution_id: string | null;
  depends_on: string[];
}

/** Kept on an issue as `imported_from`, so that the next import can tell what the source has changed since. */
interface Provenance {
  paths: string[];
  /** The digest of the whole plan, by which it is known after a move. */
  plan?: string;
  title?: string;
  /** The digest of each field and of the solution. */
  parts: JsonObject;
  needs: string[];
}

const sortedKeys = (_: string, value: unknown): unknown =>
  isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

export const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value, sortedKeys)).digest('hex').slice(0, 16);

export function provenanceOf({ record }: Issue): Provenance {
  const { paths, plan, title, parts, needs } = asObject(record.imported_from);
  return {
    paths: asTexts(paths),
    plan: asText(plan),
    title: asText(title),
    parts: asObject(parts),
    needs: asTexts(needs),
  };
}

export function reported({ issues }: Tables, id: string, outcome: Imported['outcome']): Imported {
  const issue = issues.require(id);
  const { title, status, boundSolutionId = null } = issue;
  return { id, title, outcome, status, solution_id: boundSolutionId, depends_on: dependenciesOf(issue) };
}

/** Binds the draft's solution, registering it unless an earlier import did. */
export function bindDraft(tables: Tables, issue: Issue, { solution, gaps }: Draft, checker: Checker): void {
  const import_digest = digest(solution);
  const known = tables.solutions.of(issue.id).findLast(({ record }) => record.import_digest === import_digest);
  bindSolution(tables, issue, (known ?? addSolution(tables, issue, { ...solution, import_digest }, checker, gaps)).id);
}

export function refuseCycle({ issues }: Tables, imported: readonly Imported[]): void {
  const needed = (id: string): string[] => [issues.byId(id)].flatMap((issue) => (issue ? dependenciesOf(issue) : []));
  const changed = imported.filter(({ outcome }) => outcome === 'created' || outcome === 'updated');
  const cycle = findCycle(
    [
      ...reachableFrom(
        changed.map(({ id }) => id),
        needed,
      ),
    ],
    needed,
  );
  if (!cycle) return;
  throw new Refusal('With this plan, each of these would wait for the next.', {
    items: cycle.map((id) => `${id}  ${issues.byId(id)?.title}`),
    next: 'Nothing was changed. Drop one of those dependencies, then try again.',
  });
}

/** Finding a free id reads every record, so it is done once, and the rest count on from there. */
function issueAdder({ issues, now }: Tables): (fields: JsonObject) => Issue {
  let id: string | undefined;
  return (fields) => {
    id = id?.replace(/\d+$/, (last) => String(Number(last) + 1).padStart(last.length, '0')) ?? issues.nextId();
    return issues.add(newIssueRecord({ ...fields, id }, now));
  };
}

/** Makes an issue of each draft that has none, and carries the source's edits over to those that have. */
export function importDrafts(tables: Tables, plan: Plan, origin: string | undefined, checker: Checker): Imported[] {
  const planDigest = digest(plan.drafts.map(({ fields, solution }) => [fields, solution]));
  const textOf = (description: unknown, tasks: readonly JsonObject[] = []): string =>
    asTexts([description, ...tasks.map(({ title }) => title)]).join('\n');
  const earlier = tables.issues.all().flatMap((issue) => {
    const { paths, plan: known, title = issue.title } = provenanceOf(issue);
    const isFromHere = known === planDigest || (origin !== undefined && paths.includes(origin));
    if (!isFromHere || plan.passedOver?.includes(title)) return [];
    const tasks = plan.kind === 'markdown' ? [] : tables.solutions.boundTo(issue)?.tasks;
    return { issue, title, text: textOf(issue.description, tasks) };
  });
  const parts = plan.drafts.map(({ fields, solution }) => ({
    title: fields.title,
    text: textOf(fields.context, solution?.tasks),
  }));
  const matches = matchParts(parts, earlier);
  for (const { issue } of earlier.filter((one) => !matches.includes(one) && one.issue.stage !== 'completed'))
    checker.warn(`${issue.id} came from this plan and is no longer in it. It stays in the backlog.`);

  const add = issueAdder(tables);
  const placed = plan.drafts.map((draft, index) => ({
    draft,
    isNew: !matches[index],
    issue: matches[index]?.issue ?? add(definedOnly(draft.fields)),
  }));
  const imported = placed.map(({ draft, isNew, issue }) => {
    const content = Object.entries(definedOnly({ ...draft.fields, solution: draft.solution }));
    const provenance: Provenance = {
      paths: unique([...provenanceOf(issue).paths, ...asTexts(origin)]),
      plan: planDigest,
      title: draft.fields.title,
      parts: Object.fromEntries(content.map(([key, value]) => [key, digest(value)])),
      needs: (draft.needs ?? []).flatMap((index) => placed[index]?.issue.id ?? []),
    };
    const outcome = follow(tables, issue, draft, provenance, checker);
    return reported(tables, issue.id, isNew ? 'created' : outcome);
  });
  refuseCycle(tables, imported);
  return imported;
}

/** Changes only what the source has changed, so that what people changed in the store stays. */
function follow(tables: Tables, issue: Issue, draft: Draft, now: Provenance, checker: Checker): Imported['outcome'] {
  const before = provenanceOf(issue);
  const edited = unique([before, now].flatMap(({ parts }) => Object.keys(parts))).filter(
    (key) => before.parts[key] !== now.parts[key],
  );
  const hasNewNeeds = digest(before.needs) !== digest(now.needs);
  const note = (imported_from: Provenance, changes: JsonObject = {}): void => {
    if (digest(imported_from) !== digest(before)) tables.issues.update(issue.id, { ...changes, imported_from });
  };
  if (edited.length === 0 && !hasNewNeeds) {
    note(now);
    return 'unchanged';
  }
  if (isUnderWay(issue) || issue.stage === 'paused' || issue.pid) {
    const state = issue.pid && !isUnderWay(issue) ? `minted as ${issue.pid}` : issue.status;
    checker.warn(`${issue.id} is ${state}, so the edits to "${now.title}" are not applied to it.`);
    note({ ...before, paths: now.paths, plan: now.plan, title: now.title });
    return 'kept';
  }

  const values: JsonObject = { ...draft.fields, priority: draft.fields.priority ?? DEFAULT_PRIORITY };
  const changes = Object.fromEntries(edited.filter((key) => key !== 'solution').map((key) => [key, values[key]]));
  const others = dependenciesOf(issue).filter((id) => !before.needs.includes(id));
  note(now, hasNewNeeds ? { ...changes, depends_on: unique([...others, ...now.needs]) } : changes);
  if (draft.solution && edited.includes('solution')) bindDraft(tables, issue, draft, checker);
  else if (!draft.solution && issue.boundSolutionId && edited.includes('context'))
    checker.warn(`${issue.id} has new text, and its solution ${issue.boundSolutionId} was planned for the old.`);
  return 'updated';
}
