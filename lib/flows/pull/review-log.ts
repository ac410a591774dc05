import { Refusal } from '../../base/errors.ts';
import { asObject, asObjects, asTexts, type JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { fileNameFor, type StoreFiles } from '../../store/files.ts';
import type { Project } from '../project.ts';

export interface ReviewFinding {
  id: string;
  severity: 'P0' | 'P1' | 'P2';
  text: string;
  path?: string;
  line?: number;
  /** The commit that was reviewed. */
  commit: string;
  by?: string;
  resolved?: boolean;
  /** How it was settled. */
  resolution?: string;
}

export interface Request {
  commit: string;
  /** A bot, or a local reviewer. */
  of: string;
  /** The process that is waiting for the answer. */
  process?: string;
}

/** The pushed commit, and when it was first seen. */
export interface Sighting {
  commit: string;
  at: number;
  checks: string[];
  /** The checks that the commit before it had. */
  expected: string[];
}

export interface ReviewLog {
  findings: ReviewFinding[];
  requests: Request[];
  /** The commits that were put up for review since the count last started. Each is one round. */
  reviewed: string[];
  /** The commits that were found to need a fix. Moving on from one is a round of fixes. */
  faulted: string[];
  /** By comment id, the pushed commit on which each remark in a thread was first seen. */
  remarks: JsonObject;
  /** The requests for changes that have started the count of reviews again. */
  restarts: string[];
  /** The versions of the ADRs that `pr ready` did not accept. They hold nothing up until they change. */
  leftProposed: string[];
  sighting?: Sighting;
}

const logName = (branch: string): string => `reviews/${fileNameFor(branch)}.json`;

/** A damaged log is refused, since reading it as empty would let a P0 through. */
function logIn(files: StoreFiles, branch: string): ReviewLog {
  const name = logName(branch);
  const log = files.object(name);
  if (files.isDamaged(name))
    throw new Refusal(`The review log of ${branch} is damaged, so its open findings are unknown.`, {
      next: `Mend or remove ${files.folder}/${name}, then run the command again.`,
    });
  const { findings, requests, reviewed, faulted, remarks, restarts, leftProposed, ...rest } = asObject(log);
  return {
    ...rest,
    findings: asObjects(findings) as unknown as ReviewFinding[],
    requests: asObjects(requests) as unknown as Request[],
    reviewed: asTexts(reviewed),
    faulted: asTexts(faulted),
    remarks: asObject(remarks),
    restarts: asTexts(restarts),
    leftProposed: asTexts(leftProposed),
  };
}

export const readReviewLog = ({ store }: Project, branch: string): Promise<ReviewLog> =>
  store.read(({ files }) => logIn(files, branch));

/** `change` edits the log in place. It may be called more than once, each time with the latest log. */
export function changeReviewLog<T>({ store }: Project, branch: string, change: (log: ReviewLog) => T): Promise<T> {
  return store.write(({ files }) => {
    const log = logIn(files, branch);
    const before = JSON.stringify(log);
    const result = change(log);
    if (JSON.stringify(log) !== before) files.putObject(logName(branch), { ...log });
    return result;
  });
}

/** After the branch was rewritten with the same trees, what was said of each commit holds for its successor. */
export const renameCommits = (project: Project, branch: string, successors: Map<string, string>): Promise<void> =>
  changeReviewLog(project, branch, (log) => {
    const renamed = JSON.stringify(log, (_, value) => successors.get(value) ?? value);
    Object.assign(log, JSON.parse(renamed));
  });

/** For a branch that is gone, so that a later one of the same name starts afresh. */
export const dropReviewLog = ({ store }: Project, branch: string): Promise<void> =>
  store.write(({ files }) => {
    if (files.bytes(logName(branch))) files.delete(logName(branch));
  });

export const openFindings = ({ findings }: ReviewLog): ReviewFinding[] => findings.filter(({ resolved }) => !resolved);

export function describeOpen({ id, severity, text, path, line }: ReviewFinding): string {
  const place = path ? ` (${path}${line ? `:${line}` : ''})` : '';
  return oneLine(`${id} is an open ${severity}${place}: ${text}`);
}

/** One line for each P0 that is not resolved. */
export async function openBlockers(project: Project, branch: string): Promise<string[]> {
  return openFindings(await readReviewLog(project, branch))
    .filter(({ severity }) => severity === 'P0')
    .map(describeOpen);
}
