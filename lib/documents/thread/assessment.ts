import { normalise, oneLine, withPlainSpaces } from '../../base/text.ts';
import { blank, headingKey, withoutCodeAndComments } from '../markdown.ts';
import { withoutMarker } from './statements.ts';

/** A ship-readiness comment. A part that is missing is `undefined`. */
export interface Assessment {
  /** Where its heading is. */
  at?: number;
  fields: Partial<Record<FieldName, Statement>>;
  lists: Partial<Record<ListName, Statement[]>>;
  prose: Partial<Record<ProseName, string>>;
  /** Text in a list section that is not a list item, which compaction would otherwise pass over. */
  strays: Statement[];
  hasNotes: boolean;
}

export interface Statement {
  text: string;
  at: number;
}

type FieldName = 'summary' | 'confidence' | 'recommendation';
type ListName = 'questions' | 'verified' | 'risks' | 'constraints' | 'resolved';
type ProseName = 'problem' | 'solution';

const FIELDS: [FieldName, string][] = [
  ['summary', 'TL;? ?DR'],
  ['confidence', 'Confidence'],
  ['recommendation', 'Recommend(?:ation|ed)?'],
];
const LISTS: [ListName, RegExp][] = [
  ['questions', /^decide\b/],
  ['verified', /^verified(?: facts| claims)?$/],
  ['risks', /^(?:unverified\b|risks$)/],
  ['constraints', /^constraints$/],
  ['resolved', /^resolved(?: questions)?$/],
];
const PROSE: [ProseName, RegExp][] = [
  ['problem', /^problem$/],
  ['solution', /^proposed solution$/],
];

const TITLE = /^ship readiness(?: assessment\b.*| \d+)?$/;
const BOUNDARY =
  /^ {0,3}#{1,4}[ \t]+(?<title>.*)$|^[ \t]*(?:<(?<open>details)\b[^>\n]*>(?:\s*<summary\b[\s\S]{0,500}?<\/summary>)?)|<\/details>/gim;
const fieldLabel = (words: string): string => `(?:\\*\\*|__)(?:${words})(?:[.:](?:\\*\\*|__)|(?:\\*\\*|__)[.:]?)`;
const NEXT_FIELD = `${fieldLabel(FIELDS.map(([, words]) => words).join('|'))}|\\n\\s*\\n|$`;

interface Block {
  key: string;
  start: number;
  contentStart: number;
  end: number;
  isInNotes: boolean;
}

/** Gives nothing for a comment that does not set out to be an assessment. */
export function parseAssessment(comment: string): Assessment | undefined {
  const text = normalise(comment);
  if (!/ship.readiness|confidence/i.test(text)) return undefined;
  const visible = withPlainSpaces(withoutCodeAndComments(text));
  const { blocks, hasNotes } = blocksOf(visible);
  const title = blocks.find(({ key, isInNotes }) => TITLE.test(key) && !isInNotes);
  const lead = title ?? blocks.find(({ contentStart, end }) => visible.slice(contentStart, end).trim());
  // A reply that quotes an assessment is not one.
  const fields = lead ? fieldsIn(title ? visible : visible.replace(/^ {0,3}>.*/gm, blank), lead) : {};
  const isRound = /^(?:research|user test|agent test) \d/.test(lead?.key ?? '');
  if (!title && (isRound || !fields.confidence || !fields.recommendation)) return undefined;

  const assessment: Assessment = { at: title?.start, fields, lists: {}, prose: {}, strays: [], hasNotes };
  for (const block of blocks) {
    const list = LISTS.find(([, heading]) => heading.test(block.key))?.[0];
    const prose = PROSE.find(([, heading]) => heading.test(block.key))?.[0];
    // The notes may say anything, so only the optional sections count inside them.
    if (list && (!block.isInNotes || list === 'constraints' || list === 'resolved')) {
      assessment.lists[list] = [
        ...(assessment.lists[list] ?? []),
        ...itemsIn(visible, block, block.isInNotes ? [] : assessment.strays),
      ];
    }
    const content =
      prose &&
      text
        .slice(block.contentStart, block.end)
        .replace(/^\s*\n/, '')
        .trimEnd();
    if (prose && content && !isNone(content)) assessment.prose[prose] ??= content;
  }
  return assessment;
}

function blocksOf(visible: string): { blocks: Block[]; hasNotes: boolean } {
  const blocks: Block[] = [];
  let open: Omit<Block, 'end'> = { key: '', start: 0, contentStart: 0, isInNotes: false };
  let [depth, nestedInProse, hasNotes] = [0, 0, false];
  const masked = visible.replace(/`[^`\n]+`/g, (code) => code.replaceAll('<', ' '));
  const lastMention = [...masked.matchAll(/notes/gi)].at(-1)?.index ?? 0;
  const lastFoldOfNotes = [...masked.slice(0, lastMention).matchAll(/<details/gi)].at(-1)?.index ?? -1;
  for (const { 0: whole, index, groups = {} } of masked.matchAll(BOUNDARY)) {
    // A fold inside a proposed solution belongs to it. The notes are the first fold that stands by itself.
    const isProse = PROSE.some(([, heading]) => heading.test(open.key));
    const opensNotes = depth === 0 && (/notes/i.test(whole) || lastFoldOfNotes < index + whole.length);
    if (groups.open && isProse && !opensNotes) nestedInProse++;
    else if (groups.title === undefined && !groups.open && nestedInProse > 0) nestedInProse--;
    else if (nestedInProse === 0) {
      if (groups.open) depth++;
      else if (groups.title === undefined && depth > 0) hasNotes = --depth === 0 || hasNotes;
      blocks.push({ ...open, end: index });
      open = {
        key: headingKey(groups.title ?? ''),
        start: index,
        contentStart: index + whole.length,
        isInNotes: depth > 0,
      };
    }
  }
  return { blocks: [...blocks, { ...open, end: visible.length }], hasNotes };
}

function fieldsIn(visible: string, { contentStart, end }: Block): Assessment['fields'] {
  const content = visible.slice(contentStart, end);
  const fields = FIELDS.flatMap(([name, words]) => {
    const match = new RegExp(`${fieldLabel(words)}([\\s\\S]*?)(?=${NEXT_FIELD})`, 'i').exec(content);
    const text = oneLine((match?.[1] ?? '').replace(/(?:\\|<br ?\/?>)$|^ *[-*+] *$/gm, ''));
    return match && text ? [[name, { text, at: contentStart + match.index }]] : [];
  });
  return Object.fromEntries(fields);
}

const isNone = (text: string): boolean => /^(?:none(?: yet| so far)?|n a|)$/.test(headingKey(text));

function itemsIn(visible: string, { contentStart, end }: Block, strays: Statement[]): Statement[] {
  const items: Statement[] = [];
  let at = contentStart;
  let open: Statement | undefined;
  for (const line of visible.slice(contentStart, end).split('\n')) {
    const bullet =
      /^ ?(?:[-*+]|\d+[.)])\s+(?:\[[ xX]\]\s+)?|^\s*(?=✅|⚠)/.exec(line) ?? (open ? null : /^\s*[-*+]\s+/.exec(line));
    if (/^\s*(?:[-*_]\s*)*$/.test(line)) open = undefined;
    else if (bullet) {
      open = { text: line.slice(bullet[0].length), at };
      items.push(open);
    } else if (open) open.text += ` ${line.replace(/^\s+[-*+]\s+/, '— ')}`;
    else if (!isNone(line)) strays.push({ text: oneLine(line), at });
    at += line.length + 1;
  }
  return items.map(({ text, at }) => ({ text: oneLine(withoutMarker(text)), at })).filter(({ text }) => !isNone(text));
}
