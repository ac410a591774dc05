import { unique } from '../base/collections.ts';
import { asObject, asText, asTexts, isObject, type JsonObject, tryParseJson } from '../base/json.ts';
import type { IssueStatus } from '../schemas/types.ts';
import { DEFAULT_PRIORITY, parsePriority } from './priority.ts';

/** One reading of the several dialects that issue records are stored in. Changes go to `record`, through the store. */
export interface Issue {
  id: string;
  pid?: string;
  url?: string;
  title: string;
  /** As stored, which may be another tool's word. */
  status: string;
  /** What `status` means to us, if we know it. */
  stage?: IssueStatus;
  priority: number;
  description: string;
  tags: string[];
  boundSolutionId?: string;
  record: JsonObject & { id: string };
}

/** Someone is working on it on a branch of its own, outside any queue. */
export const isStarted = ({ record }: Issue): boolean =>
  record.work_status === 'in_progress' || record.work_status === 'in_review';

const STAGE_WORDS: Record<IssueStatus, string[]> = {
  registered: ['pending', 'open'],
  planning: [],
  planned: [],
  queued: [],
  executing: ['in_progress'],
  completed: ['closed', 'resolved'],
  failed: [],
  paused: ['deferred'],
};

export const STAGES = Object.keys(STAGE_WORDS) as IssueStatus[];

const STAGE_OF = new Map(
  STAGES.flatMap((stage) => [stage, ...STAGE_WORDS[stage]].map((word) => [word, stage] as const)),
);

export const stageOf = (status: string): IssueStatus | undefined => STAGE_OF.get(status.trim().toLowerCase());

/** Some tools also log events in the history file. Those have neither a title nor a status. */
export const isIssueRecord = (record: JsonObject): boolean => 'title' in record || 'status' in record;

export function toIssue(record: Issue['record']): Issue {
  const status = asText(record.status) ?? 'registered';
  return {
    id: record.id,
    pid: asText(record.pid),
    url: asText(record.github_url),
    title: asText(record.title) ?? '',
    status,
    stage: stageOf(status),
    priority: parsePriority(record.priority) ?? DEFAULT_PRIORITY,
    description: asText(record.context) ?? asText(record.description) ?? '',
    tags: asTexts(record.tags ?? record.labels),
    boundSolutionId: asText(record.bound_solution_id),
    record,
  };
}

/**
 * `depends_on` is ours. CCW's roadmaps keep the same list in a note, which counts until ours is set.
 * `blocked_by` mirrors GitHub's links, and is kept apart so that pulling never changes what was declared here.
 */
export function dependenciesOf({ record }: Issue): string[] {
  const { notes } = asObject(record.extended_context);
  const declared =
    record.depends_on ?? asObject(typeof notes === 'string' ? tryParseJson(notes) : notes).depends_on_issues;
  return unique([...asTexts(declared), ...asTexts(record.blocked_by)]);
}

/** Where the issue says that the problem is, as typed: these may carry line numbers and remarks. */
export function affectedPlaces({ record }: Issue): string[] {
  const locations = [record.context, record.extended_context]
    .filter(isObject)
    .flatMap(({ location }) => asTexts(location));
  return unique([
    ...asTexts(record.affected_components),
    ...asTexts(record.file),
    ...locations.flatMap((text) => text.split(/;\s+/)),
  ]);
}
