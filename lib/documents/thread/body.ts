import type { RootContent } from 'mdast';
import { oneLine, splice } from '../../base/text.ts';
import { endOf, findAll, headingKey, parseMarkdown, sealed, sectionsOf, startOf } from '../markdown.ts';

/** An issue's body, cut at its `##` headings. Joining the parts gives back the text. */
export interface Body {
  preamble: string;
  parts: Part[];
}

export interface Part {
  /** The heading as `headingKey` reads it. */
  key: string;
  heading: string;
  /** From the end of the heading to the start of the next, blank lines included. */
  content: string;
  /** The text that stood before it. While that still does, the gap between them stays as it was written. */
  follows?: string;
}

const textOf = ({ heading, content }: Pick<Part, 'heading' | 'content'>): string => heading + content;

/** `text` must be normalised. */
export function splitBody(text: string): Body {
  const sections = sectionsOf(parseMarkdown(text).children, 2, text.length);
  const parts = sections.flatMap(({ title, heading, start, end }, index): Part[] => {
    const part = {
      key: headingKey(title),
      heading: text.slice(start, endOf(heading)),
      content: text.slice(endOf(heading), end),
    };
    // A `#` heading ends a section without starting one.
    const rest = text.slice(end, sections[index + 1]?.start ?? text.length);
    return rest ? [part, { key: '', heading: '', content: rest }] : [part];
  });
  const preamble = text.slice(0, sections[0]?.start ?? text.length);
  const texts = [preamble, ...parts.map(textOf)];
  return { preamble, parts: parts.map((part, index) => ({ ...part, follows: texts[index] })) };
}

// The look-behind keeps a long run of blank lines from being scanned once for each of them.
const withoutLastNewlines = (text: string): string => text.replace(/(?<!\n)\n+$/, '');

export function joinBody({ preamble, parts }: Body): string {
  const pieces = [{ heading: '', content: preamble, follows: undefined }, ...parts].filter((part) =>
    textOf(part).trim(),
  );
  const closed = pieces.map(textOf).map((piece, index) => {
    const next = pieces[index + 1];
    if (!next || next.follows === piece) return piece;
    return sealed(withoutLastNewlines(piece)) + (/(?<!\n)\n{2,}$/.exec(piece)?.[0] ?? '\n\n');
  });
  return `${withoutLastNewlines(closed.join(''))}\n`;
}

export const newPart = (title: string, content: string): Part => ({
  key: headingKey(title),
  heading: `## ${title}`,
  content: asContent(content),
});

export const asContent = (markdown: string): string => `\n\n${sealed(markdown)}\n\n`;

export const contentOf = ({ parts }: Body, key: string): string | undefined =>
  parts
    .find((part) => part.key === key)
    ?.content.replace(/^\s*\n/, '')
    .trimEnd();

/** What a section says when it has nothing to say. */
export const EMPTY_SECTION = '_None._';

/** The content of a section, or nothing where the section is missing or marked as empty. */
export function saidIn(body: Body, key: string): string {
  const content = contentOf(body, key) ?? '';
  return content === EMPTY_SECTION ? '' : content;
}

export interface ListItem {
  /** The first paragraph on one line, as it was typed, without the bullet or the box. */
  text: string;
  /** Set for a task list item. */
  isTicked?: boolean;
  /** Whatever stands under the first paragraph, with its indent. */
  rest: string;
  start: number;
  end: number;
}

/** The items of the lists that stand directly in `markdown`; with `nested`, of those inside them too. */
export function listItems(markdown: string, { nested = false }: { nested?: boolean } = {}): ListItem[] {
  const nodes = parseMarkdown(markdown).children;
  const items = nested
    ? findAll(nodes, 'listItem')
    : nodes.flatMap((node) => (node.type === 'list' ? node.children : []));
  return items.map((item) => {
    const [first] = item.children;
    const lead = first?.type === 'paragraph' ? markdown.slice(startOf(first), endOf(first)) : '';
    const box = /^\[([ xX])\](?:\s+|$)/.exec(lead);
    return {
      text: oneLine(lead.slice(box?.[0].length)),
      isTicked: box ? box[1] !== ' ' : undefined,
      rest: first && lead ? markdown.slice(endOf(first), endOf(item)) : '',
      start: startOf(item),
      end: endOf(item),
    };
  });
}

export function withoutItems(markdown: string, items: readonly ListItem[]): string {
  const cuts = items.map(({ start, end }) => ({
    start: markdown.lastIndexOf('\n', start) + 1,
    end: end + (markdown[end] === '\n' ? 1 : 0),
    text: '',
  }));
  return splice(markdown, cuts);
}

/** Adds items to the last list of a section's own text, or starts one there. Subsections stay below. */
export function withItems(content: string, items: readonly string[]): string {
  if (items.length === 0) return content;
  const own = ownNodes(content, 6);
  const list = own.findLast((node) => node.type === 'list' && !node.ordered);
  const last = list ?? own.at(-1);
  const bullet = list ? content[startOf(list)] : '-';
  const lines = items.map((item) => `${bullet} ${item}`).join('\n');
  const [before, after] = [content.slice(0, last ? endOf(last) : 0), content.slice(last ? endOf(last) : 0)];
  if (list) return `${before}\n${lines}${after}`;
  return `${sealed(withoutLastNewlines(before))}\n\n${lines}\n\n${after.replace(/^\n+/, '')}`;
}

/** What a section says before its first subheading of at most this depth. */
export function ownNodes(content: string, depth: number): RootContent[] {
  const nodes = parseMarkdown(content).children;
  const firstSubsection = nodes.findIndex((node) => node.type === 'heading' && node.depth <= depth);
  return firstSubsection === -1 ? nodes : nodes.slice(0, firstSubsection);
}
