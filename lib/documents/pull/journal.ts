import { normalise, oneLine } from '../../base/text.ts';
import { baseName } from '../names/pid.ts';

export const JOURNAL_FOLDER = '.decisions';

export interface Decision {
  title: string;
  why: string;
}

export interface Entry extends Decision {
  /** From the top of the working tree. */
  path: string;
  /** Set for a placeholder, whose title and reason are not the decision's. */
  internalId?: string;
}

export const PLACEHOLDER: Decision = { title: 'Internal decision', why: 'Its text is kept out of the repository.' };

export const isInJournal = (file: string): boolean => file.startsWith(`${JOURNAL_FOLDER}/`);

export const entryText = ({ title, why }: Decision): string => `# ${title}\n\n${why}\n`;

export const placeholderText = (id: string): string => `<!-- pathways-internal ${id} -->\n\n${entryText(PLACEHOLDER)}`;

/** An entry that was written by hand may have no heading. */
export function readEntry(path: string, content: string): Entry {
  const text = normalise(content).trim();
  const internalId = /^<!-- pathways-internal ([\w-]+) -->/.exec(text)?.[1];
  if (internalId) return { path, internalId, ...PLACEHOLDER };
  const [heading = '', title = baseName(path)] = /^#+ +(.+)/.exec(text) ?? [];
  return { path, title: oneLine(title), why: text.slice(heading.length).trim() };
}

/** Shorter runs of words turn up in unrelated sentences. */
const TELLING_RUN = 5;

const wordsIn = (text: string): string[] =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .match(
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}])+/gu,
    ) ?? [];

/** Whether `text` holds the title, the reason or five words in a row of either, whatever the case and markup. */
export function repeats(text: string, { title, why }: Decision): boolean {
  const said = ` ${wordsIn(text).join(' ')} `;
  return [title, why].map(wordsIn).some((words) => {
    const length = Math.min(words.length, TELLING_RUN);
    return words.some(
      (_, at) => at + length <= words.length && said.includes(` ${words.slice(at, at + length).join(' ')} `),
    );
  });
}
