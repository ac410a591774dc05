// Emphasis, links, code spans and tags, as mdast nodes. Matching their markers costs the square of a paragraph, so
// those past what anyone writes are read as plain text.
import { type Element, parser } from '@lezer/markdown';
import type { PhrasingContent } from 'mdast';
import { decodeString } from 'micromark-util-decode-string';
import { oneLine } from '../../base/text.ts';
import { between } from './position.ts';

const MAX_MARKERS_IN_PARAGRAPH = 1000;
const MAX_PARAGRAPH_LENGTH = 65_536;
const MAX_MARKERS_IN_DOCUMENT = 250_000;
/** A marker that is left open makes the parser read on, so it counts once more for every so many characters. */
const CHARACTERS_PER_MARKER = 1000;

/** Escapes and entities stay in the text around them, which `decodeString` reads. */
const IS_TEXT = /^(?:Escape|Entity)$/;

interface Piece extends Element {
  children: readonly Piece[];
}

const nameOf = ({ type }: Element): string => parser.nodeSet.types[type]?.name ?? '';

export const labelKey = (label: string): string => oneLine(label).toLowerCase();

export type InlineReader = (text: string, offset: number) => PhrasingContent[];

/** Reads the paragraphs of one document, whose link definitions have these labels. */
export function inlineReader(labels: ReadonlySet<string>): InlineReader {
  let allowance = MAX_MARKERS_IN_DOCUMENT;
  return (text, offset) => {
    const markers = text.slice(0, MAX_PARAGRAPH_LENGTH).match(/[*_[\]`<\\&]| \n/g)?.length ?? 0;
    const head = markers > 0 && allowance > 0 ? readablePart(text, markers) : '';
    const cost = Math.min(markers, head.length) * (1 + head.length / CHARACTERS_PER_MARKER);
    const isAffordable = head !== '' && cost <= allowance;
    if (isAffordable) allowance -= cost;
    else if (markers > 0) return [{ type: 'text', value: text, position: between(offset, offset + text.length) }];
    const pieces = isAffordable ? (parser.parseInline(forParser(head, labels), 0) as Piece[]) : [];
    return nodesOf(pieces, 0, text.length, { text, offset });
  };
}

function readablePart(text: string, markers: number): string {
  const head = text.slice(0, MAX_PARAGRAPH_LENGTH);
  if (markers <= MAX_MARKERS_IN_PARAGRAPH) return head;
  let count = 0;
  for (const { index } of head.matchAll(/[*_[\]]/g))
    if (++count > MAX_MARKERS_IN_PARAGRAPH) return head.slice(0, index);
  return head;
}

/** The parser takes any brackets for a link, defined or not, and reads a run of spaces again from each of them. */
const forParser = (text: string, labels: ReadonlySet<string>): string =>
  text
    .replace(/ {3,}/g, (run) => `${'\t'.repeat(run.length - 2)}  `)
    .replace(/(?<!\\)\[([^[\]]*)(?<!\\)\](?!\()(?=\[([^[\]]+)\]|)/g, (whole, label: string, next?: string) =>
      !label || labels.has(labelKey(next ?? label)) ? whole : `,${label},`,
    );

interface Source {
  text: string;
  offset: number;
}

function nodesOf(pieces: readonly Piece[], from: number, to: number, source: Source): PhrasingContent[] {
  const nodes: PhrasingContent[] = [];
  let done = from;
  const addText = (end: number): void => {
    const raw = source.text.slice(done, end);
    const value =
      raw.length > MAX_PARAGRAPH_LENGTH ? raw : decodeString(raw.replace(/(?<![ \t])[ \t]*\n[ \t]*/g, '\n'));
    if (value) nodes.push({ type: 'text', value, position: between(source.offset + done, source.offset + end) });
  };
  for (const piece of pieces) {
    if (piece.from < from || piece.to > to || IS_TEXT.test(nameOf(piece))) continue;
    const node = nodeOf(piece, source);
    if (!node) continue;
    addText(node.type === 'break' ? done + source.text.slice(done, piece.from).trimEnd().length : piece.from);
    node.position = between(source.offset + piece.from, source.offset + piece.to);
    nodes.push(node);
    done = piece.to;
    if (node.type === 'break') while (done < to && ' \t'.includes(source.text.charAt(done))) done++;
  }
  addText(to);
  return nodes;
}

function nodeOf(piece: Piece, source: Source): PhrasingContent | undefined {
  const raw = ({ from, to }: Element): string => source.text.slice(from, to);
  const name = nameOf(piece);
  const ownMark = name === 'InlineCode' ? 'CodeMark' : name.endsWith('Emphasis') ? 'EmphasisMark' : 'LinkMark';
  const [open, close, third] = piece.children.filter((child) => nameOf(child) === ownMark);
  const [from, to] = [open?.to ?? piece.from, close?.from ?? piece.to];
  const inner = (): PhrasingContent[] => nodesOf(piece.children, from, to, source);
  switch (name) {
    case 'Emphasis':
      return { type: 'emphasis', children: inner() };
    case 'StrongEmphasis':
      return { type: 'strong', children: inner() };
    case 'HardBreak':
      return { type: 'break' };
    case 'InlineCode': {
      const code = source.text.slice(from, to).replace(/\n[ \t]+/g, '\n');
      const isPadded = /^\s/.test(code) && /\s$/.test(code) && code.trim();
      return { type: 'inlineCode', value: isPadded ? code.slice(1, -1) : code };
    }
    case 'Autolink': {
      const value = source.text.slice(from, to);
      const position = between(source.offset + from, source.offset + to);
      return { type: 'link', url: value, children: [{ type: 'text', value, position }] };
    }
    case 'Link':
    case 'Image': {
      const target = piece.children.find((child) => /^(?:URL|LinkLabel)$/.test(nameOf(child)));
      if (third) {
        const url = decodeString(target ? raw(target).replace(/^<(.*)>$/, '$1') : '');
        return name === 'Link' ? { type: 'link', url, children: inner() } : { type: 'image', url };
      }
      if (source.text[piece.to] === '(' && !target) return undefined;
      const identifier = labelKey((target && raw(target).slice(1, -1)) || source.text.slice(from, to));
      const reference = { identifier, referenceType: target ? 'full' : 'shortcut' } as const;
      return name === 'Link'
        ? { type: 'linkReference', ...reference, children: inner() }
        : { type: 'imageReference', ...reference };
    }
    default:
      return { type: 'html', value: raw(piece) };
  }
}
