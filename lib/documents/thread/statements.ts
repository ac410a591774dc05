// One-line statements of the form "claim — evidence", "risk — why" and "question — answer".
import { oneLine } from '../../base/text.ts';

export interface Evidence {
  text: string;
  /** Not set for a URL. */
  path?: string;
  line?: number;
}

const DASH = /\s?—\s?|\s(?:--?|–)\s/g;
const URL = /https?:\/\/[^\s<>)\]]+/;
const QUOTED_PLACE = /`([^`]+?)(?::|#L)(\d+)(?:[-–]L?(\d+))?(?::\d+)?`/;
const PLACE = /(?<![^\s([<"'`*,;—])((?:[a-z]:)?[^\s:`"'<>*,;—]{1,300}?)(?::|#L)(\d+)(?:[-–]L?(\d+))?/i;
const EVIDENCE = new RegExp([URL, QUOTED_PLACE, PLACE].map(({ source }) => source).join('|'), 'gi');

export function evidenceIn(text: string): Evidence[] {
  return [...text.matchAll(EVIDENCE)].flatMap(([whole, ...groups]) => {
    const [path, first, last] = groups[0] ? groups : groups.slice(3);
    if (!path) return [{ text: whole }];
    const bare = path.replace(/^.*\]\(|^\((?!.*\))|^\[(?!.*\])/, '');
    return /\p{L}/u.test(bare) ? [{ text: `${bare}:${last ?? first}`, path: bare, line: Number(last ?? first) }] : [];
  });
}

export const withoutMarker = (text: string): string => text.replace(/^(?:[✅✔✓☑⚠❓❔]|\uFE0F|:\w+:|\s)+/u, '');

/** Equal for the same words, whatever their case, spacing, emphasis or closing punctuation. */
export function wordsOf(text: string): string {
  const words = oneLine(
    withoutMarker(text)
      .normalize('NFC')
      .toLowerCase()
      .replace(/\*\*|`/g, '')
      .replace(DASH, ' — '),
  );
  let end = words.length;
  while (end > 0 && '.?!:;, '.includes(words[end - 1] ?? '')) end--;
  return words.slice(0, end);
}

interface Split {
  head: string;
  tail: string;
  dash: string;
}

/** Every way to cut the text at a dash that is not inside code. */
export function splitsOf(text: string): Split[] {
  const masked = text.replace(/`[^`]*`/g, (code) => 'x'.repeat(code.length));
  return [...masked.matchAll(DASH)]
    .map(({ 0: dash, index }) => ({
      head: text.slice(0, index),
      tail: text.slice(index + dash.length),
      dash: dash.trim(),
    }))
    .filter(({ head, tail }) => head.trim() && tail.trim());
}

/** Cuts as late as it can: two facts that are taken for one would lose a fact, the reverse only repeats one. */
export function claimOf(fact: string): string {
  const splits = splitsOf(fact);
  const lastEvidence = [...fact.matchAll(EVIDENCE)].findLast(([text]) => evidenceIn(text).length > 0)?.index ?? -1;
  const last = splits.findLastIndex(({ tail }) => fact.length - tail.length <= lastEvidence);
  const isOnlyEvidence = (text: string): boolean => !/[\p{L}\p{N}]/u.test(text.replace(EVIDENCE, ''));
  let cut = last;
  while (cut > 0 && isOnlyEvidence((splits[cut]?.head ?? '').slice(splits[cut - 1]?.head.length))) cut--;
  return wordsOf(splits[cut]?.head ?? fact);
}

/** The words that an open question goes by: all of it and, for a risk, the part before its reason. */
export function namesOfQuestion(question: string): string[] {
  const splits = splitsOf(question);
  const strongest = ['—', '--', '–', '-'].map((dash) => splits.find((split) => split.dash === dash)).find(Boolean);
  const isOneQuestion = /\?\s*$/.test(question) && !strongest?.head.trim().endsWith('?');
  return [wordsOf(question), ...(strongest && !isOneQuestion ? [wordsOf(strongest.head)] : [])];
}
