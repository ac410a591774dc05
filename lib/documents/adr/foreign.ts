// Reads an ADR that Pathways did not write: Nygard's form and adr-tools, MADR, log4brains, archgate, and their like.
import { asText, asTexts } from '../../base/json.ts';
import { escapeRegExp, oneLine, truncate } from '../../base/text.ts';
import { plainText } from '../markdown.ts';
import { gistOf } from './gist.ts';
import type { Outline } from './outline.ts';
import { type AdrPlace, adrNameOf, isTemplateOrIndex } from './places.ts';
import type { Standing } from './standing.ts';
import { type AdrSummary, MAX_DECISION_LENGTH } from './summary.ts';

const DATED = /^(\d{4})-?(0[1-9]|1[0-2])-?([0-3]\d)(?!\d)/;
const NUMBERED = /^((?:[a-z]+[-_ ]){0,3}?[a-z]*?)[-_ ]?(\d+)(?![a-z\d])/i;
/** A template's heading that nobody changed. */
const SAYS_ONLY_ADR = /(?:^| - )(?:Architecture Decision Record|ADR)(?: template)?$/i;
/** A choice of statuses, or a blank to fill in, as a template has it. */
const PLACEHOLDER = /^[[{<].*[|/]|\w+ \| \w+ \| |^\{.*\}$|^STATUS$/;

/** `0007-queues` is ADR-0007. Two can share a date, so log4brains goes by the whole name. */
function idOf(name: string): string {
  const [, prefix, number] = DATED.test(name) ? [] : (NUMBERED.exec(name) ?? []);
  const isId = number && (!prefix || number.length > 2 || /^adr/i.test(prefix) || prefix === prefix.toUpperCase());
  return isId ? `${(prefix && /[A-Z]/.test(prefix) ? prefix : prefix?.toUpperCase()) || 'ADR'}-${number}` : name;
}

function withoutNumber(title: string, id: string): string {
  const [, prefix = '', number] = /^(.+)-0*(\d+)$/.exec(id) ?? [];
  if (!number) return title;
  const label = `(?:ADR|Decision|${escapeRegExp(prefix)})[-_ #:]*0*${number}\\b|\\d+(?=\\. )|0*${number}(?=: | [-–—])|0+${number}\\b`;
  return title.replace(new RegExp(`^\\[?(?:${label})[\\].:\\s–—-]*`, 'i'), '') || title;
}

/** Gives nothing for a template, an index, or a page that only lives among ADRs. */
export function summariseForeignAdr(
  outline: Outline,
  standing: Standing,
  { path, home }: AdrPlace,
): AdrSummary | undefined {
  const { data, header, parts } = outline;
  const { status, statusText } = standing;
  const name = adrNameOf(path);
  const pid = truncate(oneLine(/^[A-Za-z][\w-]*\d$/.exec(asText(data.id) ?? '')?.[0] ?? idOf(name)), 120);
  const heading = asText(data.title) ?? outline.title;
  const slug = name.replace(DATED, '').replace(NUMBERED, '').replace(/[-_]+/g, ' ').trim();
  const title = oneLine(heading && !(slug && SAYS_ONLY_ADR.test(heading)) ? heading : slug || name);
  if (isTemplateOrIndex(path) || /^\{.*\}$|^\[.*\]$|^NUMBER\. TITLE$/.test(title)) return undefined;

  const decision = gistOf(outline);
  const isNumbered = idOf(name) !== name || DATED.test(name);
  const hasText = [...header, ...parts.flatMap(({ nodes }) => nodes)].some((node) => plainText(node).trim());
  const hasAdrParts = statusText !== undefined || parts.some(({ key }) => /^decision(?: outcome)?$/.test(key));
  const isUnchosen = PLACEHOLDER.test(statusText ?? '');
  if (isNumbered ? !hasText && !hasAdrParts : !hasAdrParts || isUnchosen) return undefined;

  const files = asTexts(data.files);
  const isPlain = status === 'Superseded' || statusText?.toLowerCase().replace(/\W+$/, '') === status.toLowerCase();
  return {
    pid,
    title: truncate(withoutNumber(title, pid), 200),
    status: isUnchosen ? 'Unknown' : status,
    status_text: statusText && !isPlain && !isUnchosen ? truncate(statusText, 60) : undefined,
    date: standing.date ?? DATED.exec(name)?.slice(1).join('-'),
    path,
    home: home || undefined,
    governs: files.length > 0 ? files : [home || '.'],
    decision: truncate(decision, MAX_DECISION_LENGTH),
    is_foreign: true,
  };
}
