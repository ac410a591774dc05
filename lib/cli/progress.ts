import { quoted } from '../documents/quoting.ts';
import { checklist, nextStep, type Progress } from '../documents/thread/progress.ts';
import { lines } from './table.ts';

export const progressJson = (progress: Progress): object => ({
  done: progress.done,
  next: nextStep(progress) ?? null,
  note: progress.note ?? null,
});

export const describeProgress = (progress: Progress): string =>
  lines(checklist(progress), progress.note && quoted('The last note', progress.note));
