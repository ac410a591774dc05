import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { asObject, asText } from '../../base/json.ts';
import { shellWord, truncate } from '../../base/text.ts';
import type { AdrSummary } from '../../documents/adr/summary.ts';
import { attribution } from '../../documents/quoting.ts';
import type { Remarks } from '../../documents/thread/comments.ts';
import { Budget, type Cut } from '../../planning/context/budget.ts';
import type { Feedback } from '../../planning/context/feedback.ts';
import { GUIDELINES_FILE } from '../../planning/context/guidelines.ts';
import { dependenciesOf, type Issue } from '../../planning/issue.ts';
import { filesTouched } from '../../planning/solution.ts';
import type { Tables } from '../../store/store.ts';
import { feedbackFor } from '../backlog/solutions.ts';
import { governingAdrs } from '../documents/adrs.ts';
import { publishingOf } from '../hosting.ts';
import type { Project } from '../project.ts';
import { type Brief, briefOf } from '../thread/brief.ts';
import { pullIssues } from '../thread/pull.ts';
import { isIssueId, resolveTarget } from '../thread/trackers.ts';
import { affectedFiles } from '../work/placement.ts';
import { provenanceOf } from './import-drafts.ts';
import { type Knowledge, readKnowledge } from './knowledge.ts';

export interface Context extends Knowledge, Remarks {
  issue: Pick<Issue, 'id' | 'pid' | 'title' | 'status' | 'priority' | 'tags'> & {
    body: string;
    /** Who opened it and their access, if the body is the tracker's. */
    author?: string;
    assessment: string;
    imported_from?: string;
    plan_context: string;
  };
  files: string[];
  depends_on: { id: string; title?: string; status: string }[];
  solutions: { id: string; is_bound: boolean; has_failed: boolean; score?: number; approach: string }[];
  feedback: Feedback[];
  checks: string[];
  adrs: AdrSummary[];
  cut: Cut[];
}

/** Characters for each part. Together they stay under the 30,000 that Claude Code shows of a command's output. */
const ROOM = {
  title: 300,
  tags: 200,
  body: 6000,
  assessment: 1500,
  comments: 2500,
  plan: 1000,
  files: 1000,
  dependencies: 800,
  solutions: 1500,
  approach: 500,
  feedback: 3000,
  message: 700,
  trace: 400,
  checks: 400,
  stack: 900,
  guidelines: 3000,
  specs: 3500,
  adrs: 2500,
};
const MIN_SPEC_ROOM = 400;
const SPEC_PATH_ROOM = 200;

/** A fresh clone has no record of an issue on GitHub, and a planner needs one to register its solution with. */
async function pullIfUnknown(project: Project, name: string): Promise<void> {
  if (!isIssueId(project, name) || (await project.store.read(({ issues }) => issues.find(name)))) return;
  if (await publishingOf(project)) await pullIssues(project, [name], { dryRun: false });
}

export async function contextOf(project: Project, name: string, full: boolean): Promise<Context> {
  await pullIfUnknown(project, name);
  const stored = await project.store.read((tables) => readStored(tables, name, project.root));
  const { issue, solutions, feedback } = stored;
  const live = await liveBrief(project, issue, full ? Number.POSITIVE_INFINITY : ROOM.comments);
  const body = live?.body ?? bodyOfRecord(issue);
  const comments = live?.comments ?? [];
  const named = comments.flatMap((comment) => (comment.author_can_write ? affectedFiles(project, comment.body) : []));
  const files = unique([...affectedFiles(project, body, issue), ...stored.plannedFiles, ...named]);
  const { stack, guidelines, specs } = readKnowledge(project);
  // With no file to go by, any live decision may be the one that matters.
  const adrs = await governingAdrs(project, files.length > 0 ? files : ['.'], undefined, `${issue.title} ${body}`);

  const budget = new Budget(full, `pathways context ${shellWord(issue.id)} --full`);
  const specRoom = Math.max(MIN_SPEC_ROOM, Math.floor(ROOM.specs / specs.length) - SPEC_PATH_ROOM);
  const shownSpecs = specs.map((spec) => ({
    ...spec,
    text: budget.text('text of specs', spec.text, specRoom, path.dirname(spec.path)),
  }));
  const shownSolutions = solutions.map((one) => ({
    ...one,
    approach: budget.text('approaches', one.approach, ROOM.approach),
  }));
  const shownFeedback = feedback.map((entry) => ({
    ...entry,
    message: budget.text('messages', entry.message, ROOM.message),
    stack_trace: entry.stack_trace && budget.text('stack traces', entry.stack_trace, ROOM.trace),
  }));
  return {
    issue: {
      id: issue.id,
      pid: issue.pid,
      title: budget.text('title', live?.title ?? issue.title, ROOM.title),
      status: truncate(issue.status, 40),
      priority: issue.priority,
      tags: budget.list('tags', issue.tags, ROOM.tags),
      body: budget.text('body', body, ROOM.body, live && `pathways issue body ${live.pid}`),
      author: live && attribution({ author: live.author, isTrusted: live.author_can_write }),
      assessment: budget.text('assessment', live?.assessment?.body ?? '', ROOM.assessment),
      imported_from: provenanceOf(issue).paths.at(-1),
      plan_context: budget.text('plan', asText(issue.record.plan_context) ?? '', ROOM.plan),
    },
    comments,
    comments_cut: live?.comments_cut,
    files: budget.list('files', files, ROOM.files),
    depends_on: budget.list('dependencies', stored.dependencies, ROOM.dependencies),
    solutions: budget.list('solutions', shownSolutions, ROOM.solutions),
    feedback: budget.list('feedback', shownFeedback, ROOM.feedback),
    checks: budget.list('checks', project.settings.checks, ROOM.checks),
    stack: budget.list('stack', stack, ROOM.stack),
    guidelines: budget.list('guidelines', guidelines, ROOM.guidelines, path.join(project.root, GUIDELINES_FILE)),
    specs: budget.list('specs', shownSpecs, ROOM.specs),
    adrs: budget.list('ADRs', adrs, ROOM.adrs, 'pathways adr for <path>'),
    cut: budget.cuts,
  };
}

function readStored(tables: Tables, name: string, root: string) {
  const issue = tables.issues.require(name);
  const feedback = feedbackFor(tables, issue);
  const all = tables.solutions.of(issue.id).toReversed();
  const boundId = tables.solutions.boundTo(issue)?.id;
  return {
    issue,
    feedback,
    plannedFiles: all.flatMap((solution) => filesTouched(solution, root)),
    solutions: all.map(({ id, score, tasks, record }) => ({
      id,
      is_bound: id === boundId,
      has_failed: feedback.some(({ type, solution_id }) => type === 'failure' && solution_id === id),
      score,
      approach:
        asText(record.approach) ??
        asText(record.description) ??
        tasks.flatMap(({ title }) => asText(title) ?? []).join('; '),
    })),
    dependencies: dependenciesOf(issue).map((id) => {
      const other = tables.issues.find(id);
      return { id, title: other?.title, status: other?.status ?? 'not in the store' };
    }),
  };
}

async function liveBrief(project: Project, { pid, url }: Issue, room: number): Promise<Brief | undefined> {
  const name = pid ?? url;
  if (!name) return undefined;
  try {
    return await briefOf(await resolveTarget(project, name), { room });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    project.warn(
      `${name} could not be read from its tracker, so this is the stored text, which may be older. ${error.message}`,
    );
    return undefined;
  }
}

function bodyOfRecord({ description, record }: Issue): string {
  const hints = { ...asObject(record.extended_context), ...asObject(record.context) };
  const sections = Object.entries({
    Expected: record.expected_behavior,
    Actual: record.actual_behavior,
    'Suggested fix': hints.suggested_fix ?? record.fix_direction,
    Notes: hints.notes,
  });
  return [description, ...sections.map(([label, text]) => asText(text) && `${label}: ${text}`)]
    .filter(Boolean)
    .join('\n\n');
}
