// A submitted item as the train sees it, and how it is coupled to what is ahead of it.

import { mergeMessage } from '../../git/commits.ts';
import { changedFiles } from '../../git/history.ts';
import { isAncestor } from '../../git/refs.ts';
import { bringOnto, departureOf, replay } from '../../git/replay.ts';
import { claimOf, DEFAULT_WORKER, type Integration, integrationOf, workplaceOf } from '../../planning/queue/claims.ts';
import { isLive } from '../../planning/queue/queue.ts';
import { isSubmitted, type Submission, submissionOf } from '../../planning/queue/submission.ts';
import { assuranceIn } from '../../proof/wording.ts';
import type { Tables } from '../../store/store.ts';
import { detailOf } from '../claims/detail.ts';
import type { Found } from '../claims/items.ts';
import { strayCommits } from '../claims/strays.ts';
import { logFile, type Project } from '../project.ts';
import { type Decide, openHearing } from './hearing.ts';
import { type Landing, refuseEmpty, rejection } from './landing.ts';

export interface Car extends Landing {
  submission: Submission;
}

export interface Coupled {
  car: Car;
  /** The commit that it was put on, and the one that came of it. */
  from: string;
  commit: string;
  tree: string;
  commits: string[];
  files: string[];
  decide: Decide;
}

/** Oldest first, in any live queue. */
export const submittedItems = ({ queues }: Tables): Found[] =>
  queues
    .all()
    .filter(isLive)
    .flatMap((queue) => queue.items.filter(isSubmitted).map((item) => ({ queue, item })))
    .sort((a, b) => (submissionOf(a.item)?.submitted_at ?? '').localeCompare(submissionOf(b.item)?.submitted_at ?? ''));

export function carOf(project: Project, tables: Tables, found: Found): Car {
  const { queue, item } = found;
  const submission = submissionOf(item) as Submission;
  const worker = claimOf(item)?.worker ?? DEFAULT_WORKER;
  return {
    ...found,
    submission,
    worker,
    options: { item: submission.name, worker, allowEmpty: submission.allow_empty, result: submission.result },
    detail: detailOf(project, tables, found),
    workplace: workplaceOf(item) ?? { worktree: 'its worktree', branch: '' },
    integration: integrationOf(queue) as Integration,
    startedAt: submission.submitted_at,
    log: logFile(project, queue.id, item.id),
  };
}

export const catchUp = ({ workplace, integration }: Landing): string =>
  `In ${workplace.worktree}, run \`git merge ${integration.branch}\``;

/** Where the item's work began, if that is a state of the branch which is no longer in its history. */
export async function staleStart(
  { root }: Project,
  { submission, integration }: Car,
  tip: string,
): Promise<string | undefined> {
  const from = integration.former?.length
    ? await departureOf(root, submission.head, [tip, ...integration.former])
    : undefined;
  return from && !(await isAncestor(root, from, tip)) ? from : undefined;
}

/** Throws a rejection for whatever can be told without running anything. */
export async function couple(project: Project, car: Car, from: string): Promise<Coupled> {
  const { root, settings } = project;
  const { integration, workplace, submission } = car;
  const { head, earlier } = submission;
  const brought = earlier?.span
    ? await replay(root, from, earlier.span)
    : await bringOnto(root, from, head, {
        isLinear: settings.history === 'linear',
        message: mergeMessage(workplace.branch, integration.branch),
        former: integration.former,
      });
  if ('conflicts' in brought) {
    const other = earlier ? (integration.base ?? integration.branch) : integration.branch;
    throw rejection(
      car,
      `it conflicts with ${other}`,
      brought.conflicts,
      `${catchUp(car)}, resolve these, commit`,
      'conflict',
    );
  }
  const files = await changedFiles(root, from, brought.commit);
  if (earlier) return { car, from, ...brought, files, decide: () => assuranceIn(earlier) };
  const strays = await strayCommits(project, car, { orItsFiles: files.length === 0 });
  refuseEmpty(
    car,
    brought.commits,
    files,
    strays.map(({ message }) => message),
  );
  return {
    car,
    from,
    ...brought,
    files,
    decide: await openHearing(project, car, settings, { head, commits: brought.commits, files, concerns: strays }),
  };
}
