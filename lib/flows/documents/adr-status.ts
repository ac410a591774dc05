import path from 'node:path';
import { unifiedDiff } from '../../base/diff.ts';
import { Refusal, UsageError } from '../../base/errors.ts';
import { keepingForm, normalise } from '../../base/text.ts';
import { type AdrStatus, parseAdr } from '../../documents/adr/parse.ts';
import { isUndecided } from '../../documents/adr/recommendation.ts';
import { adrLink, withStatus, withSupersedes } from '../../documents/adr/status.ts';
import type { AdrSummary } from '../../documents/adr/summary.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { readText } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import type { Project } from '../project.ts';
import { resolvePid } from '../thread/trackers.ts';
import { tracesOf } from '../work/names.ts';
import { listAdrs } from './adrs.ts';

interface StatusChange {
  pid: string;
  status: AdrStatus;
  superseded_by?: string;
  /** Absolute paths. */
  changed: string[];
  diff: string;
}

export async function setAdrStatus(
  project: Project,
  name: string,
  status: AdrStatus,
  options: { by?: string; dryRun: boolean },
): Promise<StatusChange> {
  if ((status === 'Superseded') !== (options.by !== undefined)) {
    throw new UsageError(
      options.by ? '--by goes with the status Superseded.' : 'Say which ADR supersedes it, with --by PID.',
    );
  }
  const pids = await Promise.all(
    [name, ...(options.by ? [options.by] : [])].map((typed) => resolvePid(project, typed)),
  );
  const [pid = '', by] = pids.map(formatPid);
  if (pid === by) throw new Refusal(`${pid} cannot supersede itself.`, { next: 'Name the newer ADR with --by.' });

  // An ADR that is not merged yet is only in its worktree, and the links must be made where both are.
  const worktrees = await Promise.all(pids.toReversed().map(async (one) => (await tracesOf(project, one)).worktree));
  const missing = new Set([pid, by]);
  for (const checkout of [project.checkout, ...worktrees.filter((folder) => folder !== undefined)]) {
    const adrs = await listAdrs(project, checkout);
    const find = (wanted?: string): AdrSummary | undefined => adrs.find((adr) => adr.pid === wanted);
    const [adr, successor] = [find(pid), find(by)];
    for (const found of [adr, successor]) missing.delete(found?.pid);
    if (!adr || (by && !successor)) continue;
    if (successor?.superseded_by === pid)
      throw new Refusal(`${by} is itself superseded by ${pid}.`, {
        next: `First give it another status: pathways adr status ${by} accepted`,
      });
    if (status === 'Accepted' && adr.status !== status) refuseUndecided(pid, path.join(checkout, adr.path));

    const former = adr.superseded_by === by ? undefined : find(adr.superseded_by);
    const edits: [AdrSummary | undefined, (text: string) => string][] = [
      [successor, (text) => withSupersedes(text, pid, adrLink(pid, successor?.path ?? '', adr.path))],
      [former, (text) => withSupersedes(text, pid)],
      [adr, (text) => withStatus(text, status, successor && adrLink(successor.pid, adr.path, successor.path))],
    ];
    const results = edits.flatMap(([target, edit]) =>
      target ? rewrite(checkout, target.path, edit, options.dryRun) : [],
    );
    return {
      pid,
      status,
      superseded_by: by,
      changed: results.map(({ file }) => file),
      diff: results.map(({ diff }) => diff).join(''),
    };
  }
  const [absent] = [...missing].filter(Boolean);
  throw new Refusal(
    absent ? `${absent} has no ADR here.` : `No one checkout holds the ADRs of both ${pid} and ${by}.`,
    {
      next: absent
        ? 'List the ADRs with: pathways adr list'
        : 'Merge one of their branches, then run the command again.',
    },
  );
}

function refuseUndecided(pid: string, file: string): void {
  if (!isUndecided(parseAdr(normalise(readText(file))))) return;
  throw new Refusal(`${pid} cannot be accepted: its decision is still template text.`, {
    items: [file],
    next: `Write what was decided, and why, on its Recommended line. Then run: pathways adr status ${pid} accepted`,
  });
}

export function rewrite(
  checkout: string,
  relative: string,
  edit: (text: string) => string,
  dryRun = false,
): { file: string; diff: string }[] {
  const file = path.join(checkout, relative);
  const before = readText(file);
  const after = keepingForm(before, edit);
  if (after !== before && !dryRun) writeText(file, after);
  return after === before ? [] : [{ file, diff: unifiedDiff(before, after, [relative, relative]) }];
}
