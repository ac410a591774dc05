import { oneLine } from '../../base/text.ts';
import { codeSpan, escapeMarkdown } from '../markdown.ts';

export const bullets = (items: readonly string[] = []): string => items.map((item) => `- ${item}`).join('\n');

/** A sentence keeps its code spans, and cannot open a tag that would hide what follows. */
export const sentence = (text: string): string =>
  oneLine(text)
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 ? codeSpan(part) : part.replace(/\S(?:.*\S)?/, escapeMarkdown)))
    .join('');
