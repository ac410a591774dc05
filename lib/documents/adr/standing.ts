// What an ADR of any convention says of its status, and of the ADRs that it replaces or gives way to.
import type { Nodes } from 'mdast';
import { asText, asTexts, type JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { findAll, headingKey, plainText } from '../markdown.ts';
import type { Outline } from './outline.ts';
import type { AdrSummary } from './summary.ts';

type Status = AdrSummary['status'];

const IN_PART = /\b(?:partly|partially|in part|(?:parts?|portions?|sections?(?: \S+)?) (?:of|super[sc]eded))\b/i;
const GAVE_WAY = /\b(?:super[sc]eded|replaced|obsoleted)(?: on \S+)?[ _-]by\b:?\s*/i;
const REPLACES = /^(?:accepted\W+)?(?:super[sc]edes|replaces)\b:?\s*/i;
/** What follows the ADRs that a line replaces, and may name others. */
const ASIDE = /(?:;|(?:[.,]|(?<=>)) \(?(?:and |but )?(?:see|amend|relat|refin|extend|because|which|keep|as )).*/i;

const WORDS: [Status, RegExp][] = [
  ['Superseded', /^(?:super[sc]eded|replaced)\b/],
  ['Deprecated', /^(?:deprecated|obsoleted?|retired|archived|outdated|inactive|no longer)\b/],
  ['Rejected', /^(?:rejected|declined|withdrawn|abandoned|cancell?ed|reverted|not (?:accepted|adopted|approved))\b/],
  [
    'Proposed',
    /^(?:propos|draft|pending|wip\b|open\b|on hold|deferred|postponed|(?:in |under )?(?:review|discussion))/,
  ],
  ['Accepted', /^(?:accepted|approved|adopted|active|agreed|decided|implemented|done|final|amended)\b/],
];

/** A line's words, with each link as `text <target>`. */
function wordsWithLinks(node: Nodes): string {
  if (node.type === 'link') return `${plainText(node)} <${node.url}>`;
  return 'children' in node ? node.children.map(wordsWithLinks).join('') : plainText(node);
}

const standingWords = (node: Nodes): string => wordsWithLinks(node).replace(/~~[^~]*~~/g, '');

/** The lines of paragraphs, and each row or column of a table as `label: value`. */
function linesOf(nodes: readonly Nodes[]): string[] {
  const pairs = findAll(nodes, 'table').flatMap(({ children }) => {
    const rows = children.map((row) => row.children.map(standingWords));
    const across = rows.length === 2 ? (rows[0] ?? []).map((label, index) => [label, rows[1]?.[index]]) : [];
    const pairs = (rows[0]?.length ?? 0) > 2 ? across : [...rows, ...across];
    return pairs.map(([label = '', value = '']) => `${label.replace(/:\s*$/, '')}: ${value}`);
  });
  const lines = findAll(nodes, 'paragraph').flatMap((node) =>
    standingWords(node)
      .replace(/\b(by|super[sc]edes)\n/gi, '$1 ')
      .split('\n'),
  );
  return [...lines, ...pairs]
    .map((line) => oneLine(line.slice(0, 1000)).replace(/^[^\p{L}\p{N}[{]+/u, ''))
    .filter(Boolean);
}

const fieldOf = (data: JsonObject, name: RegExp): unknown => Object.entries(data).find(([key]) => name.test(key))?.[1];

const referencesIn = (value: unknown): string[] =>
  [value].flat().flatMap((one) => (typeof one === 'number' ? String(one) : asTexts(one)));

const namesAnAdr = (text: string): boolean => /\d|\.md/.test(text);

function statusOf(line: string): Status | undefined {
  const key = headingKey(line).replace(/^(?:\d+ )+/, '');
  if (IN_PART.test(key) && /super[sc]eded|replaced|deprecated/.test(key)) return 'Accepted';
  return WORDS.find(([, words]) => words.test(key))?.[0];
}

export interface Standing {
  status: Status;
  /** As written. */
  statusText?: string;
  date?: string;
  /** This and `replaces` are as written: an id, a number or a link. */
  successor?: string;
  replaces: string[];
}

export function standingOf({ data, header, parts }: Outline): Standing {
  const under = (title: RegExp): string[] => linesOf(parts.find(({ key }) => title.test(key))?.nodes ?? []);
  const top = [...linesOf(header), ...under(/^meta ?data$/), ...parts.map(({ title }) => title).slice(0, 2)];
  const labelled = (label: RegExp): string | undefined => top.map((line) => label.exec(line)?.[1]).find(Boolean);
  const section = under(/^(?:(?:decision|adr|current) )?status$/);
  const stated = asTexts(fieldOf(data, /^status$/i))[0] ?? labelled(/^(?:status|state) ?: ?(.+)/i);
  // A Status section may be a history, whose last entry holds.
  const isAmendment = (line: string): boolean => /^amended by/i.test(line);
  const written =
    stated ??
    section.findLast((line) => statusOf(line) && !isAmendment(line)) ??
    section.find((line) => !/^(?:super[sc]edes|amends|replaces)/i.test(line));
  const amendments = section.filter((line) => isAmendment(line) && line !== written);

  const notes = [written ?? '', ...section, ...top, ...under(/^(?:links|more information|related)/)].filter(
    (line) => !IN_PART.test(line.replace(/<[^<>]*>/g, '')),
  );
  const successor = [
    ...referencesIn(fieldOf(data, /^super[sc]eded[-_ ]?by$/i)),
    ...notes.flatMap((line) => {
      const found = GAVE_WAY.exec(line);
      const isOfThisAdr =
        found &&
        (line === written ||
          /^(?:this (?:adr|decision|record) (?:is|was|has been) )?$/i.test(line.slice(0, found.index)));
      return isOfThisAdr ? line.slice(found.index + found[0].length) : [];
    }),
  ].find(namesAnAdr);
  const replaces = [
    ...referencesIn(fieldOf(data, /^(?:super[sc]edes|replaces)$/i)),
    ...notes
      .filter((line) => REPLACES.test(line))
      .map((line) => line.replace(ASIDE, ''))
      .flatMap((line) => line.match(/<[^<>]+>/g) ?? line.replace(REPLACES, '').split(/,| and /)),
  ];
  const status = written ? (statusOf(written) ?? 'Unknown') : 'Accepted';
  const date = fieldOf(data, /^date$/i);
  return {
    status: successor && status !== 'Rejected' ? 'Superseded' : status,
    statusText: written && [written, ...amendments].join('; ').replace(/ <[^<>]*>/g, ''),
    date: date instanceof Date ? date.toISOString().slice(0, 10) : (asText(date) ?? labelled(/^date ?: ?(.{1,40})/i)),
    successor,
    replaces: replaces.filter(namesAnAdr),
  };
}
