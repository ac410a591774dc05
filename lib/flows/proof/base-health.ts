// Whether the checks pass on a base. If they do not, a failure says nothing about the change on top of it.
import type { Project } from '../project.ts';
import { type Bench, hold, logOf, recall } from './bench.ts';
import { type Failure, failureLines, type Venue } from './trial.ts';

export interface Health {
  /** `unsealed` passes inside the project, but not in a room. */
  state: 'green' | 'unsealed' | 'red';
  /** Of a green base, the failure that did not come again. */
  failure?: Failure;
  explanation: string[];
  /** On the clock of `performance.now`. A result from the cache has 0. */
  seenAt: number;
}

interface Question {
  commit: string;
  commands: readonly string[];
  fallback?: Venue;
  /** A pass from before this moment will not do, since the machine may have got into trouble since. */
  since?: number;
}

const known = new WeakMap<Project, Map<string, Health>>();

async function examine(bench: Bench, { commit, commands, fallback, since }: Question): Promise<Health> {
  // With no command, `setup` alone is on trial.
  const asked = commands.length > 0 ? commands : ['exit 0'];
  const cached = since === undefined ? await recall(bench, commit, asked) : undefined;
  if (cached?.failures.length === 0) return { state: 'green', explanation: [], seenAt: 0 };
  const failureIn = async (where: Bench, purpose = 'base'): Promise<Failure | undefined> =>
    (await hold(where, commit, asked, { purpose })).failures[0];
  const found = (state: Health['state'], failure?: Failure): Health => ({
    state,
    failure,
    explanation: failure ? failureLines(failure, logOf(bench, 'base')) : [],
    seenAt: performance.now(),
  });
  const first = await failureIn(bench);
  const second = first && (first.run.timed_out ? first : await failureIn(bench));
  if (!second) return found('green', first);
  const mayFallBack = fallback && bench.settings.proof !== 'enforce';
  return found(
    mayFallBack && !(await failureIn({ ...bench, unsealed: fallback }, 'inside')) ? 'unsealed' : 'red',
    second,
  );
}

const keyOf = (commit: string, commands: readonly string[]): string => `${commit} ${JSON.stringify(commands)}`;

/** What this process has found so far, without running anything. */
export const knownHealth = (project: Project, commit: string, commands: readonly string[]): Health | undefined =>
  known.get(project)?.get(keyOf(commit, commands));

/** Checks that could not pass in a room a moment ago will not now. */
export const isKnownUnsealed = (project: Project, commands: readonly string[]): Health | undefined =>
  [...(known.get(project) ?? [])].find(
    ([key, { state }]) => state === 'unsealed' && key.endsWith(keyOf('', commands)),
  )?.[1];

export async function healthOf(bench: Bench, question: Question): Promise<Health> {
  const { commit, commands, since = 0 } = question;
  const earlier = knownHealth(bench.project, commit, commands);
  if (earlier && (earlier.state !== 'green' || earlier.seenAt >= since)) return earlier;
  const health = await examine({ ...bench, unsealed: undefined }, question);
  if (!known.has(bench.project)) known.set(bench.project, new Map());
  known.get(bench.project)?.set(keyOf(commit, commands), health);
  return health;
}
