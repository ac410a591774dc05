// General HTML, as a hast tree, to Markdown.
import type { ElementContent as Content, Element as Hast } from 'hast';
import { toMdast } from 'hast-util-to-mdast';
import { gfmStrikethroughToMarkdown } from 'mdast-util-gfm-strikethrough';
import { gfmTableToMarkdown } from 'mdast-util-gfm-table';
import { toMarkdown } from 'mdast-util-to-markdown';

export type { Content, Hast };

export const BLOCKS = ['div', 'pre', 'table', 'ul', 'ol', 'dl', 'blockquote', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6'];

export const text = (value: string): Content => ({ type: 'text', value });
export const tag = (tagName: string, children: Content[], properties: Hast['properties'] = {}): Hast => ({
  type: 'element',
  tagName,
  properties,
  children,
});

/** HTML that goes into the Markdown as it is. Its text only keeps the converter from taking it for white space. */
export const verbatim = (html: string): Hast => tag('verbatim', [text('.')], { value: html });

export function toMarkdownText(nodes: Content[]): string {
  const tree = toMdast(tag('div', nodes), {
    handlers: { verbatim: (_, { properties }) => ({ type: 'html', value: String(properties.value) }) },
  });
  return toMarkdown(tree, {
    bullet: '-',
    fences: true,
    extensions: [gfmTableToMarkdown({ tablePipeAlign: false }), gfmStrikethroughToMarkdown()],
  });
}

const lineBreak = (): Hast => verbatim('<br>');

/** A Markdown cell is one line, so the blocks in it are set apart by `<br>`. */
export function onOneLine(nodes: readonly Content[]): Content[] {
  const flatten = (node: Content): Content[] => {
    if (node.type !== 'element') return [node];
    if (node.tagName === 'br') return [lineBreak()];
    if (node.tagName === 'pre')
      return node.children
        .flatMap(plainWords)
        .join('')
        .split('\n')
        .flatMap((line) => [lineBreak(), tag('code', [text(line)])]);
    const children = node.children.flatMap(flatten);
    if (node.tagName === 'li') return [lineBreak(), text('• '), ...children];
    return [...BLOCKS, 'p', 'tr', 'td', 'th'].includes(node.tagName)
      ? [lineBreak(), ...children, lineBreak()]
      : [{ ...node, children }];
  };
  const isBreak = (node?: Content): boolean =>
    node === undefined || (node.type === 'element' && node.properties.value === '<br>');
  const flat = nodes
    .flatMap(flatten)
    .filter(
      (node, index, all) =>
        !(node.type === 'text' && !node.value.trim() && (isBreak(all[index - 1]) || isBreak(all[index + 1]))),
    );
  return flat.filter(
    (node, index) => !isBreak(node) || (!isBreak(flat[index + 1]) && !flat.slice(0, index).every(isBreak)),
  );
}

const plainWords = (node: Content): string[] =>
  node.type === 'element' ? node.children.flatMap(plainWords) : [node.value];
