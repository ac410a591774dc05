import { normalise } from '../../base/text.ts';
import { block, blockIn, replaceBlock } from '../pull/blocks.ts';

export const STEPS = ['scope', 'implement', 'review', 'verify', 'pull-request', 'green'] as const;
export type Step = (typeof STEPS)[number];

export interface Progress {
  done: Step[];
  /** The latest word on where the work stands. */
  note?: string;
}

export const nextStep = ({ done }: Progress): Step | undefined => STEPS.find((step) => !done.includes(step));

export const checklist = ({ done }: Progress): string =>
  STEPS.map((step) => `- [${done.includes(step) ? 'x' : ' '}] ${step}`).join('\n');

/** The note is quoted, so that no line of it reads as a step. */
export const progressText = (progress: Progress): string =>
  block('progress', ['### Progress', checklist(progress), progress.note?.replace(/^/gm, '> ') ?? ''].join('\n\n'));

/** The claim shares the comment, and stays as it is. */
export const withProgress = (comment: string | undefined, progress: Progress): string =>
  comment && blockIn(comment, 'progress') !== undefined
    ? replaceBlock(normalise(comment), 'progress', () => progressText(progress))
    : progressText(progress);

/** Whether a comment holds nothing but a claim or a checklist. */
export const isBookkeeping = (comment: string): boolean =>
  !['claim', 'progress'].reduce((rest, name) => replaceBlock(rest, name, () => ''), normalise(comment)).trim();

/** Boxes that were ticked in the browser count. */
export function readProgress(comment = ''): Progress | undefined {
  const text = blockIn(comment, 'progress');
  if (text === undefined) return undefined;
  const ticked: string[] = text.match(/(?<=^- \[[xX]\] )\S+/gm) ?? [];
  const note = [...text.matchAll(/^> ?(.*)$/gm)].map(([, line]) => line).join('\n');
  return { done: STEPS.filter((step) => ticked.includes(step)), note: note || undefined };
}
