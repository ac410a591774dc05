// One lander at a time works the train for everyone. Whoever waits for an item becomes the lander if there is none.
import { asRefusal, Refusal } from '../../base/errors.ts';
import { isHeld, withLockUnless } from '../../files/lock.ts';
import { privatePath } from '../../git/layout.ts';
import { tipOf } from '../../git/refs.ts';
import type { Integration } from '../../planning/queue/claims.ts';
import { type Submission, submissionOf } from '../../planning/queue/submission.ts';
import { areJobsStopped } from '../../system/supervise.ts';
import { ensureIntegration } from '../claims/integration.ts';
import { changeItem } from '../claims/items.ts';
import type { Project } from '../project.ts';
import { withGitLock } from '../worktrees/worktree.ts';
import { type Car, carOf, submittedItems } from './cars.ts';
import { Rejection } from './landing.ts';
import { refuseRewound } from './rewound.ts';
import { Round } from './round.ts';
import { sendBack } from './send-back.ts';
import { finishLandings } from './settle.ts';

const lockOf = ({ layout }: Project): string => privatePath(layout, 'landing.lock');

export const hasLander = (project: Project): boolean => isHeld(lockOf(project));

/** Another process's checks can take long, and Ctrl-C must not wait for them. */
function asLanderUnless(project: Project, isMoot: () => Promise<boolean>, work: () => Promise<unknown>): Promise<void> {
  const isOver = async (): Promise<boolean> => {
    if (areJobsStopped()) throw new Refusal('The run was stopped.');
    return isMoot();
  };
  return withLockUnless(lockOf(project), isOver, async () => (await isOver()) || work());
}

/** For whatever else moves an integration branch, or must be done before the next batch is chosen. */
export async function asLander<T>(project: Project, work: () => Promise<T>): Promise<T> {
  let result: T | undefined;
  await asLanderUnless(
    project,
    async () => false,
    async () => {
      result = await work();
    },
  );
  return result as T;
}

export async function tipToLandOn(project: Project, integration: Integration): Promise<string> {
  const found = await tipOf(project.root, integration.branch);
  const tip =
    found && !integration.former ? found : await withGitLock(project, () => ensureIntegration(project, integration));
  await refuseRewound(project, integration, tip);
  return tip;
}

/** All that is submitted to the queue which has waited longest. */
function boardCars(project: Project): Promise<Car[]> {
  return project.store.write((tables) => {
    const submitted = submittedItems(tables);
    return submitted
      .filter(({ queue }) => queue.id === submitted[0]?.queue.id)
      .flatMap((found) => {
        try {
          return carOf(project, tables, found);
        } catch (error) {
          const { message: fact, advice } = asRefusal(error);
          const refused = { blame: 'error', fact, advice };
          changeItem(tables, found, { submission: { ...(submissionOf(found.item) as Submission), refused } });
          return [];
        }
      });
  });
}

/** Call it as the lander. Says whether anything was submitted. */
export async function runRound(project: Project, onOutcome: () => void = () => {}): Promise<boolean> {
  await finishLandings(project, { asLander: true });
  const cars = await boardCars(project);
  const [first] = cars;
  if (!first) return false;
  const tip = await tipToLandOn(project, first.integration).catch(asRefusal);
  if (typeof tip === 'string') await new Round(project, tip, cars, onOutcome).run();
  else for (const car of cars) await sendBack(project, car, '', new Rejection(tip.message, tip.advice, 'error'));
  return true;
}

/** Takes a turn as the lander, unless `isMoot` comes true while another has it. */
export async function takeTurn(project: Project, isMoot: () => Promise<boolean>, onOutcome: () => void): Promise<void> {
  await asLanderUnless(project, isMoot, () => runRound(project, onOutcome));
}

export async function landAllSubmitted(project: Project): Promise<void> {
  while (await asLander(project, () => runRound(project)));
}
