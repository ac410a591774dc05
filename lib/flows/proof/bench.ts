// Holds the trials of one verdict, and remembers their results by tree.
import fs from 'node:fs';
import path from 'node:path';
import { namesIn, readObjectOrEmpty } from '../../files/read.ts';
import { remove, writeText } from '../../files/write.ts';
import { treeOf } from '../../git/merging.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Project } from '../project.ts';
import { digest, roomsOf, withRoom } from './rooms.ts';
import { inRoom, surroundingsOf } from './sealed.ts';
import type { Trial, Venue } from './trial.ts';

/** A key cannot hold all that a result depends on, such as a database or an installed tool, so results do not last. */
const SHELF_LIFE_MS = 24 * 3600_000;

export interface Bench {
  project: Project;
  /** The rules that the change is judged by. */
  settings: Settings;
  /** Of the checks. Other trials log beside it. */
  log: string;
  /** Set where the project cannot be judged in a room. Nothing is remembered there. */
  unsealed?: Venue;
  /** Use no result of an earlier command. */
  fresh?: boolean;
}

interface TrialOptions {
  /** Names its log. */
  purpose?: string;
  keepGoing?: boolean;
}

export const logOf = ({ log }: Bench, purpose?: string): string =>
  purpose ? log.replace(/\.log$/, `.${purpose}.log`) : log;

export const isConclusive = ({ failures }: Trial): boolean =>
  !failures.some(({ stage, run }) => stage === 'setup' || run.timed_out);

async function resultFile(
  { project, settings }: Bench,
  commit: string,
  commands: readonly string[],
  keepGoing?: boolean,
): Promise<string> {
  const [tree, around] = await Promise.all([treeOf(project.root, commit), surroundingsOf(project, settings)]);
  const key = digest([tree, commands, settings.setup, around.key, commands.length > 1 && keepGoing === true]);
  return path.join(await roomsOf(project), 'results', `${key}.json`);
}

const isStale = (file: string): boolean =>
  Date.now() - (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > SHELF_LIFE_MS;

/** Always runs. */
export async function hold(
  bench: Bench,
  commit: string,
  commands: readonly string[],
  options: TrialOptions = {},
): Promise<Trial> {
  const { project, settings, unsealed } = bench;
  if (commands.length === 0) return { commands: [], failures: [] };
  const order = { commit, commands, settings, log: logOf(bench, options.purpose), keepGoing: options.keepGoing };
  if (unsealed) return withRoom(project, () => unsealed(project, order));
  const [file, trial] = await Promise.all([
    resultFile(bench, commit, commands, options.keepGoing),
    inRoom(project, order),
  ]);
  for (const name of namesIn(path.dirname(file))) {
    const other = path.join(path.dirname(file), name);
    if (isStale(other)) remove(other);
  }
  if (isConclusive(trial)) writeText(file, JSON.stringify(trial));
  // This tree may be the next one's base, of which only the checks are asked.
  const { checks } = settings;
  if (
    trial.failures.length === 0 &&
    commands.length > checks.length &&
    checks.every((line, index) => commands[index] === line)
  )
    writeText(
      await resultFile(bench, commit, checks),
      JSON.stringify({ ...trial, commands: trial.commands.slice(0, checks.length) }),
    );
  return trial;
}

/** What the same commands gave on the same tree, if that is known. */
export async function recall(
  bench: Bench,
  commit: string,
  commands: readonly string[],
  { keepGoing }: TrialOptions = {},
): Promise<Trial | undefined> {
  if (bench.unsealed || bench.fresh || commands.length === 0) return undefined;
  const file = await resultFile(bench, commit, commands, keepGoing);
  const known = isStale(file) ? {} : readObjectOrEmpty(file);
  return Array.isArray(known.failures) ? (known as unknown as Trial) : undefined;
}

export const recallOrHold = async (...args: Parameters<typeof hold>): Promise<Trial> =>
  (await recall(...args)) ?? hold(...args);

/** For a base. One that failed may have been mended from outside since, so only a pass is taken on trust. */
export async function passOrHold(...args: Parameters<typeof hold>): Promise<Trial> {
  const known = await recall(...args);
  return known?.failures.length === 0 ? known : hold(...args);
}
