// All that whoever takes up a piece of work needs to read first.
import type { AdrSummary } from '../../documents/adr/summary.ts';
import type { Guideline } from '../../planning/context/guidelines.ts';
import { governingAdrs } from '../documents/adrs.ts';
import { readKnowledge } from '../planning/knowledge.ts';
import type { Project } from '../project.ts';
import { type Brief, briefOf, type PeoplesComment, peoplesComments } from '../thread/brief.ts';
import type { Minted } from '../thread/mint.ts';
import { affectedFiles } from './placement.ts';

export interface Briefing {
  issue?: Brief;
  comments: PeoplesComment[];
  decisions: AdrSummary[];
  guidelines: Guideline[];
}

/** `request` is what the user typed. */
export async function briefingFor(project: Project, request: string, minted?: Minted): Promise<Briefing> {
  const issue = minted && (await briefOf({ tracker: minted.tracker, pid: minted.thread.pid }));
  const comments = minted ? await peoplesComments(minted.tracker, minted.thread) : [];
  const texts = [request, issue?.title, issue?.body, issue?.assessment?.body, ...comments.map(({ body }) => body)];
  const files = texts.flatMap((text) => (text ? affectedFiles(project, text) : []));
  return {
    issue,
    comments,
    decisions: await governingAdrs(project, files.length > 0 ? files : ['.']),
    guidelines: readKnowledge(project).guidelines,
  };
}
