// All that whoever takes up a piece of work needs to read first.
import type { AdrSummary } from '../../documents/adr/summary.ts';
import type { Remarks } from '../../documents/thread/comments.ts';
import type { Guidance } from '../../planning/context/guidelines.ts';
import { governingAdrs } from '../documents/adrs.ts';
import { guidanceOf } from '../planning/guidance.ts';
import type { Project } from '../project.ts';
import { type Brief, briefOf } from '../thread/brief.ts';
import type { Minted } from '../thread/mint.ts';
import { affectedFiles } from './placement.ts';

export interface Briefing extends Remarks, Guidance {
  issue?: Omit<Brief, keyof Remarks>;
  decisions: AdrSummary[];
}

const apart = ({ comments, comments_cut, ...issue }: Brief): [Briefing['issue'], Remarks] => [
  issue,
  { comments, comments_cut },
];

/** `request` is what the user typed. */
export async function briefingFor(project: Project, request: string, minted?: Minted): Promise<Briefing> {
  const target = minted && { tracker: minted.tracker, pid: minted.thread.pid };
  const brief = target && (await briefOf(target, { isWholeThread: true }));
  const [issue, remarks] = brief ? apart(brief) : [undefined, { comments: [] }];
  const texts = [
    request,
    issue?.title,
    issue?.body,
    issue?.assessment?.body,
    ...remarks.comments.map(({ body }) => body),
  ];
  const files = texts.flatMap((text) => (text ? affectedFiles(project, text) : []));
  return {
    issue,
    ...remarks,
    decisions: await governingAdrs(project, files.length > 0 ? files : ['.'], undefined, texts.join(' ')),
    ...guidanceOf(project),
  };
}
