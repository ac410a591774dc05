import { fingerprint, keepingForm, normalise } from '../../base/text.ts';
import { parseAdr } from '../../documents/adr/parse.ts';
import { isOvertaken, isUndecided } from '../../documents/adr/recommendation.ts';
import { withStatus } from '../../documents/adr/status.ts';
import { formatPid, isInAdrFolder } from '../../documents/names/pid.ts';
import { contentAt, literal } from '../../git/files.ts';
import { git } from '../../git/git.ts';
import { changedFiles, forkPoint } from '../../git/history.ts';
import { summaryOf } from '../documents/adrs.ts';
import type { Project } from '../project.ts';
import { researchedSolutions } from '../thread/solutions.ts';
import type { CurrentWork } from '../work/current.ts';

export interface ProposedAdr {
  pid: string;
  path: string;
  text: string;
  /** Changes when the text does. */
  version: string;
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
    if (!isOwn) continue;
    const accepted = keepingForm(text, (plain) => withStatus(plain, 'Accepted'));
    proposed.push({ pid: adr.pid, path, text, version: fingerprint(text), accepted });
  }
  return proposed;
}

/** Why an ADR must stay Proposed, and what to do about it. Later work would take its decision on trust. */
export async function objectionTo(
  { pid, path, text }: ProposedAdr,
  { checkout, head, target }: CurrentWork,
): Promise<string | undefined> {
  const adr = parseAdr(normalise(text));
  if (isUndecided(adr))
    return `${pid} stays Proposed: its decision is still template text. Write it in ${path}, commit, then run: pathways pr ready`;
  if (!target || formatPid(target.pid) !== pid) return undefined;
  const { current } = await researchedSolutions(target.tracker, await target.tracker.read(target.pid.number));
  if (!current) return undefined;
  const log = ['log', '-1', '--no-show-signature', '--format=%H', '--diff-filter=A', head, '--', literal(path)];
  const first = await contentAt(checkout, (await git(checkout, log)) || head, path);
  if (!isOvertaken(adr, parseAdr(normalise(first ?? text)), current)) return undefined;
  return `${pid} stays Proposed: research has changed the issue's solution since the ADR was written. Bring ${path} up to date, commit, then run: pathways pr ready\nIf it is right as it is: pathways adr status ${pid} accepted`;
}
