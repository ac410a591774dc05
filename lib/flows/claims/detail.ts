import { sum, unique } from '../../base/collections.ts';
import { asNumber, asObjects, type JsonObject } from '../../base/json.ts';
import type { AdrSummary } from '../../documents/adr/summary.ts';
import { kindOf } from '../../files/read.ts';
import type { Guidance } from '../../planning/context/guidelines.ts';
import { claimOf, holdOf, integrationOf, ownerOf, receiptOf, workplaceOf } from '../../planning/queue/claims.ts';
import { type Spend, spendOf } from '../../planning/queue/spend.ts';
import type { Receipt } from '../../planning/receipt.ts';
import { commandsOf, filesTouched } from '../../planning/solution.ts';
import type { Assurance } from '../../proof/proof.ts';
import { assuranceIn } from '../../proof/wording.ts';
import type { Tables } from '../../store/store.ts';
import { adrPlacesIn } from '../documents/adr-places.ts';
import { guidanceOf } from '../planning/guidance.ts';
import type { Project } from '../project.ts';
import { type Found, solutionOf } from './items.ts';

/** CCW's shape, with what Pathways adds. */
export interface Detail extends Partial<Assurance>, Spend, Guidance {
  queue_id: string;
  item_id: string;
  issue_id: string;
  solution_id: string;
  status: string;
  title: string;
  solution: JsonObject;
  execution_hints: { task_count: number; estimated_minutes: number };
  files: string[];
  /** What must pass for it to land. */
  commands: string[];
  adrs: AdrSummary[];
  /** How many more govern its files, and rank lower. */
  more_adrs?: number;
  earlier_failures: JsonObject[];
  worker?: string;
  lease_until?: string;
  worktree?: string;
  branch?: string;
  integration_branch?: string;
  /** Why it waits, although it has not failed. */
  held?: string;
  receipt?: Receipt;
}

const DEFAULT_TASK_MINUTES = 30;

export function detailOf(project: Project, tables: Tables, { queue, item }: Found): Detail {
  const solution = solutionOf(tables, item);
  const { id, description, approach, exploration_context } = solution.record;
  const { tasks } = solution;
  return {
    queue_id: queue.id,
    item_id: item.id,
    issue_id: item.issueId,
    solution_id: item.solutionId,
    status: item.status,
    title: tables.issues.byId(item.issueId)?.title ?? '',
    solution: { id, description, approach, tasks, exploration_context },
    execution_hints: {
      task_count: tasks.length,
      estimated_minutes: sum(tasks.map((task) => asNumber(task.estimated_minutes) ?? DEFAULT_TASK_MINUTES)),
    },
    files: filesTouched(solution, project.root),
    commands: unique([...project.settings.checks, ...commandsOf(solution)]),
    adrs: [],
    ...guidanceOf(project),
    earlier_failures: [...asObjects(item.record.failure_history), ...asObjects(item.record.failure_details)],
    worker: ownerOf(item),
    lease_until: claimOf(item)?.lease_until,
    worktree: item.status === 'completed' ? undefined : workplaceOf(item)?.worktree,
    branch: workplaceOf(item)?.branch,
    integration_branch: integrationOf(queue)?.branch,
    ...(receiptOf(item) && assuranceIn(receiptOf(item))),
    ...holdOf(item)?.assurance,
    held: holdOf(item)?.reason,
    ...spendOf(item),
    receipt: receiptOf(item),
  };
}

const MOST_ADRS = 12;

/** Adds the decisions that govern its files, as its own worktree has them. */
export async function withAdrs(project: Project, detail: Detail): Promise<Detail> {
  const checkout = detail.worktree && kindOf(detail.worktree) ? detail.worktree : project.checkout;
  // Loading the Markdown parser costs more than a claim does.
  if (!project.isRepository || (await adrPlacesIn(project, checkout)).length === 0) return detail;
  const about = [detail.title, ...asObjects(detail.solution.tasks).map(({ title }) => title)].join(' ');
  const adrs = await (await import('../documents/adrs.ts')).governingAdrs(project, detail.files, checkout, about);
  return {
    ...detail,
    adrs: adrs.slice(0, MOST_ADRS),
    ...(adrs.length > MOST_ADRS && { more_adrs: adrs.length - MOST_ADRS }),
  };
}
