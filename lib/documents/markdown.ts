import type { Heading, Nodes, Root, RootContent } from 'mdast';
import { oneLine, type Splice, splice } from '../base/text.ts';
import { treeOf } from './parser/blocks.ts';

/** `text` must be normalised, so that offsets in the tree are offsets in it. */
export const parseMarkdown = (text: string): Root => treeOf(text);

export const startOf = (node: Nodes): number => node.position?.start.offset ?? 0;
export const endOf = (node: Nodes): number => node.position?.end.offset ?? 0;

export function findAll<Type extends Nodes['type']>(
  nodes: readonly Nodes[],
  type: Type,
): Extract<Nodes, { type: Type }>[] {
  const found: Extract<Nodes, { type: Type }>[] = [];
  for (const pending = nodes.toReversed(); pending.length > 0; ) {
    const node = pending.pop() as Nodes;
    if (node.type === type) found.push(node as Extract<Nodes, { type: Type }>);
    if ('children' in node) for (const child of node.children.toReversed()) pending.push(child);
  }
  return found;
}

/** The words that a reader sees, without markup, comments or code blocks. */
export function plainText(node: Nodes): string {
  if (node.type === 'text' || node.type === 'inlineCode') return node.value;
  if (node.type === 'break' || (node.type === 'html' && /^<br/i.test(node.value))) return '\n';
  const separator = ['list', 'listItem', 'blockquote', 'table', 'tableRow'].includes(node.type) ? '\n' : '';
  return 'children' in node ? node.children.map(plainText).join(separator) : '';
}

export interface Section {
  title: string;
  heading: Heading;
  /** What stands between this heading and the next of its depth or less. */
  nodes: RootContent[];
  start: number;
  end: number;
}

/** The sections whose headings have this depth. `end` is where the last of them stops. */
export function sectionsOf(nodes: readonly RootContent[], depth: number, end: number): Section[] {
  const sections: Section[] = [];
  let open: Section | undefined;
  for (const node of nodes) {
    if (node.type !== 'heading' || node.depth > depth) {
      open?.nodes.push(node);
      continue;
    }
    if (open) open.end = startOf(node);
    open =
      node.depth === depth
        ? { title: oneLine(plainText(node)), heading: node, nodes: [], start: startOf(node), end }
        : undefined;
    if (open) sections.push(open);
  }
  return sections;
}

/** A heading's words in lower case, without numbering, emoji or punctuation. */
export const headingKey = (title: string): string =>
  oneLine(title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, ' ')).replace(/^\d+ /, '');

export const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The text with its code fences and comments turned to spaces, so that every offset still holds. */
export function withoutCodeAndComments(text: string, tree: Root = parseMarkdown(text)): string {
  const hide = (start: number, end: number): Splice => ({ start, end, text: blank(text.slice(start, end)) });
  const fences = findAll([tree], 'code').filter((node) =>
    /^\s*(?:```|~~~)/.test(text.slice(startOf(node), startOf(node) + 8)),
  );
  const comments = findAll([tree], 'html').flatMap((node) =>
    [...text.slice(startOf(node), endOf(node)).matchAll(/<!--[\s\S]*?(?:-->|$)/g)].map(({ 0: comment, index }) =>
      hide(startOf(node) + index, startOf(node) + index + comment.length),
    ),
  );
  return splice(text, [...fences.map((node) => hide(startOf(node), endOf(node))), ...comments]);
}

/** Closes a code fence or HTML block that is left open, which would swallow whatever is put after it. */
export function sealed(markdown: string): string {
  if (!/```|~~~|</.test(markdown)) return markdown;
  const last = parseMarkdown(`${markdown}\n\n# end`).children.at(-1);
  if (!last || last.type === 'heading') return markdown;
  const [, fence, tag, other = ''] =
    /^\s*(?:(`{3,}|~{3,})|<([a-z]+)|<(!--|\?|!\[))?/i.exec(markdown.slice(startOf(last))) ?? [];
  return `${markdown}\n${fence ?? (tag ? `</${tag}>` : ({ '!--': '-->', '?': '?>', '![': ']]>' }[other] ?? '>'))}`;
}

/** Makes plain text safe to stand in a line of Markdown, a heading or a table cell. */
export const escapeMarkdown = (text: string): string =>
  oneLine(text).replace(
    /[\\`*[\]<|~]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^[#>+-]|(?<= )#(?=#*$)/gu,
    '\\$&',
  );

/** Pushes headings down, as far as needed to put them all below `depth`. The text's own structure is kept. */
export function nestedBelow(markdown: string, depth: number): string {
  const headings = findAll([parseMarkdown(markdown)], 'heading');
  const shift = depth + 1 - headings.reduce((top, heading) => Math.min(top, heading.depth), depth + 1);
  const splices = headings.map((heading) => {
    const [first, last] = [heading.children[0], heading.children.at(-1)];
    const words = first && last ? oneLine(markdown.slice(startOf(first), endOf(last))) : '';
    return {
      start: startOf(heading),
      end: endOf(heading),
      text: `${'#'.repeat(Math.min(6, heading.depth + shift))} ${words}`,
    };
  });
  return sealed(shift > 0 ? splice(markdown, splices) : markdown);
}

export function codeSpan(code: string): string {
  const ticks = '`'.repeat((code.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), 1));
  const gap = code.includes('`') ? ' ' : '';
  return ticks + gap + oneLine(code) + gap + ticks;
}

/** The cells are Markdown on one line. A pipe in one, even in a code span, stays in its cell. */
export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const inCell = (cell: string): string => cell.replace(/\\.|\|/g, (found) => (found === '|' ? '\\|' : found));
  return [header, header.map(() => '---'), ...rows].map((row) => `| ${row.map(inCell).join(' | ')} |`).join('\n');
}
