// What surveys and ADRs have in common: smells with IDs, and proposals that close them at a cost.
import { unique } from '../base/collections.ts';
import { listWords } from '../base/text.ts';

export const SEVERITIES = ['bad', 'warn', 'good'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const COSTS = ['cheap', 'medium', 'heavy'] as const;

export const ROW_ID_PATTERN = '[A-Z][A-Z0-9_]*-\\d+';
export const PROMOTION_ARROW_PATTERN = '\\s*(?:→|->)\\s*';

const ID = `${ROW_ID_PATTERN}(?:\\.\\d+)?(?![\\w]|-[a-zA-Z])`;
// A semicolon may as well start the prose, so it continues the list only before an ID that stands alone.
const SEPARATOR = `[\\s,&+/·]|and\\b|;(?=\\s*${ID}\\s*(?:[;,.]|$))`;
const LEADING_LIST = new RegExp(`^(?:(?:${SEPARATOR})*${ID})*`);
const PROMOTION = new RegExp(`(?<=\\d)${PROMOTION_ARROW_PATTERN}${ID}`, 'g');

const idsIn = (text: string): string[] => text.match(new RegExp(`(?<![\\w])${ID}`, 'g')) ?? [];

/** `BOOT-` for a row ID and `TRAY-.` for a sub-ID, so that a mere mention of an issue is neither. */
const familyOf = (id: string): string => id.replace(/-[\d.]+$/, id.includes('.') ? '-.' : '-');

/** A document's list is asked about once for each Closes line. */
const familiesOf = new WeakMap<readonly string[], Set<string>>();

const MAX_IDS_SHOWN = 8;

/** The fix for a Closes line that names an ID which is not among `declared`. */
export function closesFix(declared: readonly string[]): string {
  const isListed = declared.length > 0 && declared.length <= MAX_IDS_SHOWN;
  return `Name ${isListed ? listWords(declared, 'or') : 'a row of the smell table'}, or add a row for it.`;
}

/** Every ID in the leading list counts. In the prose after it, only those that look like one of `declared` do. */
export function closedIds(line: string, declared: readonly string[]): string[] {
  if (/^\s*verdict\s*:/i.test(line)) return [];
  const text = line.replace(/^\s*closes\s*:?/i, '').replace(PROMOTION, '');
  const list = LEADING_LIST.exec(text)?.[0] ?? '';
  const families = familiesOf.get(declared) ?? new Set(declared.map(familyOf));
  familiesOf.set(declared, families);
  return unique([...idsIn(list), ...idsIn(text.slice(list.length)).filter((id) => families.has(familyOf(id)))]);
}
