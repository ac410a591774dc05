import { keepingForm } from '../../base/text.ts';
import { withStatus } from '../../documents/adr/status.ts';
import { formatPid, isInAdrFolder } from '../../documents/names/pid.ts';
import { contentAt } from '../../git/files.ts';
import { changedFiles, forkPoint } from '../../git/history.ts';
import { summaryOf } from '../documents/adrs.ts';
import type { Project } from '../project.ts';
import type { CurrentWork } from '../work/current.ts';

export interface ProposedAdr {
  pid: string;
  path: string;
  /** Its committed text, with the status changed. */
  accepted: string;
}

/** The committed ADRs that this branch puts forward. Another issue's proposal that it merely edits is not among them. */
export async function proposedAdrs(
  project: Project,
  { checkout, baseTip, head, target }: CurrentWork,
): Promise<ProposedAdr[]> {
  const fork = await forkPoint(checkout, baseTip, head);
  const proposed: ProposedAdr[] = [];
  for (const path of (await changedFiles(checkout, fork, head)).filter(isInAdrFolder)) {
    const text = await contentAt(checkout, head, path);
    const adr = text === undefined ? undefined : summaryOf(project, path, text);
    if (text === undefined || adr?.status !== 'Proposed') continue;
    const isOwn =
      (target && formatPid(target.pid) === adr.pid) || (await contentAt(checkout, fork, path)) === undefined;
    if (isOwn)
      proposed.push({ pid: adr.pid, path, accepted: keepingForm(text, (plain) => withStatus(plain, 'Accepted')) });
  }
  return proposed;
}
