// One reading for an ADR of any convention, and the links between ADRs that only the whole set can settle.
import { posix } from 'node:path';
import { normalise, truncate } from '../../base/text.ts';
import { wordsOf } from '../../planning/words.ts';
import { isInAdrFolder } from '../names/pid.ts';
import { summariseForeignAdr } from './foreign.ts';
import { outlineOf } from './outline.ts';
import { type Adr, parseAdr } from './parse.ts';
import { type AdrPlace, adrNameOf } from './places.ts';
import { hasConfiguredPrefix, hasOurStructure } from './rules.ts';
import { standingOf } from './standing.ts';
import { type AdrSummary, isLiveDecision, summariseAdr } from './summary.ts';

export interface AdrDocument extends AdrPlace {
  text: string;
}

/** All that look-ups need of one file. It is plain JSON, and depends on no other file, so it can be cached. */
export interface AdrRecord {
  summary: AdrSummary;
  successor?: string;
  replaces: string[];
  /** The words of its title, of its decision and of its whole text, each with a space on both sides. */
  words: [title: string, decision: string, text: string];
  /** The paths that its text names. */
  cites: string[];
}

const INDEXED_LENGTH = 12_000;

export const isOurAdr = (adr: Adr, file: string, prefixes: readonly string[]): boolean =>
  isInAdrFolder(file) && (hasConfiguredPrefix(file, prefixes) || hasOurStructure(adr));

/** `parseAmount` counts as two words, and "caching" meets "cached". */
export const termsOf = (text: string): Set<string> =>
  new Set(
    [...wordsOf(text.replace(/(?<=[a-z])(?=[A-Z][a-z])/g, ' '))].map((word) =>
      word.replace(/(?<=.{4})(?:ing|ed|ie|e|y)$/, ''),
    ),
  );

export function readAdr({ text, ...place }: AdrDocument, prefixes: readonly string[]): AdrRecord | undefined {
  const adr = parseAdr(normalise(text).replaceAll('\u00A0', ' '));
  const outline = outlineOf(adr);
  const standing = standingOf(outline);
  const summary = isOurAdr(adr, place.path, prefixes)
    ? summariseAdr(adr, place.path)
    : summariseForeignAdr(outline, standing, place);
  if (!summary) return undefined;
  const body = text.slice(adr.frontMatter.end, INDEXED_LENGTH).replace(/https?:\S+/g, '');
  const spaced = (words: string): string => ` ${[...termsOf(words)].join(' ')} `;
  const paths = body.split(/[^\w./@-]+/).filter((word) => word.length < 200 && /\w\/\w|\w\.[a-z]{1,5}\.?$/.test(word));
  return {
    summary,
    successor: standing.successor,
    replaces: standing.replaces,
    words: [spaced(summary.title), spaced(summary.decision), spaced(body)],
    cites: [...new Set(paths.map((word) => word.replace(/^[./]*\/|[./]+$/g, '')))],
  };
}

/** The ADR that `from` means by a link, an id or a number. A bare number holds only among its neighbours. */
function meantBy(reference: string, from: AdrSummary, all: readonly AdrSummary[]): AdrSummary | undefined {
  const others = all.filter((adr) => adr !== from);
  const near = others.filter(({ home, is_foreign }) => is_foreign && home === from.home);
  const only = (found: AdrSummary[]): AdrSummary | undefined => {
    const beside = found.filter(({ path }) => posix.dirname(path) === posix.dirname(from.path));
    return [beside, found].find(({ length }) => length === 1)?.[0];
  };
  const link = /(?:^|[<( ])([^<>() ]+\.(?:mdx?|markdown))\b/.exec(reference)?.[1]?.replaceAll('%20', ' ');
  if (link?.includes('://')) return only(others.filter(({ path }) => link.endsWith(`/${path}`)));
  const linked =
    link &&
    (others.find(({ path }) => path === posix.join(posix.dirname(from.path), link)) ??
      only(others.filter(({ path }) => adrNameOf(path) === adrNameOf(link))));
  if (linked) return linked;
  const unpadded = (id: string): string => id.toUpperCase().replace(/(?<=-)0+(?=\d+$)/, '');
  const word = /[\w-]*\d[\w-]*/.exec(reference)?.[0] ?? '';
  const number = /^[\s[]*(?:(?:adr|decision)[-_ ]*)?#?0*(\d+)\b(?!-\d|(?<=^[1-9]\d*) [a-z])/i.exec(reference)?.[1];
  const hasId = ({ pid, path }: AdrSummary): boolean => unpadded(pid) === unpadded(word) || adrNameOf(path) === word;
  return (
    only(near.filter(hasId)) ??
    only(near.filter(({ pid }) => unpadded(pid) === `ADR-${number}`)) ??
    (number ? undefined : only(others.filter(hasId)))
  );
}

/** Names each successor by its id, and retires what an accepted ADR says that it replaces: teams often edit only one side. */
export function withSuccessors(records: readonly AdrRecord[]): AdrRecord[] {
  const all = records.map(({ summary }) => summary);
  const successors = new Map<AdrSummary | undefined, string>();
  for (const { summary, replaces } of records) {
    if (summary.status !== 'Accepted' && summary.status !== 'Superseded') continue;
    for (const reference of replaces) {
      const older = meantBy(reference, summary, all);
      // One that only amends or replaces in part says so on the older side.
      const isPartly = older && isLiveDecision(older) && /super[sc]eded|replaced/i.test(older.status_text ?? '');
      if (!isPartly) successors.set(older, summary.pid);
    }
  }
  return records.map((record) => {
    const { summary, successor } = record;
    if (!summary.is_foreign || summary.status === 'Rejected' || summary.status === 'Unknown') return record;
    const by = successor
      ? (meantBy(successor, summary, all)?.pid ?? truncate(successor.replace(/ <[^<>]*>/g, ''), 60))
      : successors.get(summary);
    return by
      ? { ...record, summary: { ...summary, status: 'Superseded', status_text: undefined, superseded_by: by } }
      : record;
  });
}
