import { normalise } from '../base/text.ts';

export interface Edit {
  oldString: string;
  newString: string;
  replaceAll: boolean;
}

const withStraightQuotes = (text: string): string => text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"');

/** The normalised text that Claude Code's Edit tool would leave, or `undefined` where the tool itself would refuse. */
export function predictEdit(current: string | undefined, edit: Edit): string | undefined {
  const text = normalise(current ?? '');
  const [wanted, replacement] = [normalise(edit.oldString), normalise(edit.newString)];
  if (wanted === '') return text.trim() === '' ? replacement : undefined;

  const at = text.includes(wanted)
    ? text.indexOf(wanted)
    : withStraightQuotes(text).indexOf(withStraightQuotes(wanted));
  if (at === -1) return undefined;
  const found = text.slice(at, at + wanted.length);
  if (!edit.replaceAll && text.split(found).length > 2) return undefined;

  const takesNewline = replacement === '' && !found.endsWith('\n') && text.includes(`${found}\n`);
  return text.split(takesNewline ? `${found}\n` : found).join(replacement);
}
