import { paragraphs } from '../base/text.ts';
import { briefAsText } from '../flows/thread/brief.ts';
import type { Briefing } from '../flows/work/briefing.ts';
import { describeGuidance } from '../planning/context/guidelines.ts';
import { describeDecisions } from './decisions.ts';

export function describeBriefing(briefing: Briefing): string {
  const { issue, decisions } = briefing;
  return paragraphs(
    issue && briefAsText({ ...issue, comments: briefing.comments, comments_cut: briefing.comments_cut }),
    decisions.length > 0 && `Decisions that govern this work:\n${describeDecisions(decisions)}`,
    describeGuidance(briefing),
  );
}
