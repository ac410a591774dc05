// Lezer's Markdown parser finds the blocks in one pass, and they are given the shape of mdast.
import { parser, Table } from '@lezer/markdown';
import type { BlockContent, Heading, ListItem, Paragraph, Root, RootContent, TableCell, TableRow } from 'mdast';
import { splice, withPlainSpaces } from '../../base/text.ts';
import { hideExcessBlocks } from './excess-blocks.ts';
import { inlineReader, labelKey } from './inline.ts';
import { between } from './position.ts';

const INLINE = ['Escape', 'Entity', 'InlineCode', 'HTMLTag', 'Emphasis', 'HardBreak', 'Link', 'Image', 'LinkEnd'];
// Its own reader of link definitions starts again at each line of a paragraph.
const blockParser = parser.configure([Table, { remove: [...INLINE, 'LinkReference'] }]);

const DEFINITION =
  /[ \t]*\[((?:[^[\]\\]|\\.){1,999})\]:\s*(<[^<>\n]*>|[^\s<]\S*)(?:\s+(?:"[^"]{0,999}"|'[^']{0,999}'|\([^()]{0,999}\)))?[ \t]*(?:\n|$)/y;
const MAX_DEFINITIONS = 50_000;

type Block = ReturnType<typeof parser.parse>['topNode'];

/** What stands in a paragraph, heading or cell is read last, since a link may be defined anywhere. */
interface Reading {
  text: string;
  labels: Set<string>;
  definitions: number;
  leaves: { node: Paragraph | Heading | TableCell; content: string; offset: number }[];
}

/** The parser misses a table whose second line ends in spaces, and a block that is one tag such as `<img />`. */
const forParser = (text: string): string =>
  text.replace(/(?<=-:? {0,9})\|([ \t]+)$/gm, '$1|').replace(/^( {0,3}<[a-z][^<>\n]*)\/>(?=[ \t]*$)/gim, '$1 >');

export function treeOf(text: string): Root {
  const reading: Reading = { text, labels: new Set(), definitions: 0, leaves: [] };
  const children = blocksIn(blockParser.parse(forParser(hideExcessBlocks(withPlainSpaces(text)))).topNode, reading);
  // Headings give a document its structure, so excess elsewhere does not use up their allowance.
  const [readHeading, readOther] = [inlineReader(reading.labels), inlineReader(reading.labels)];
  for (const { node, content, offset } of reading.leaves) {
    node.children = (node.type === 'heading' ? readHeading : readOther)(content, offset);
    if (node.type !== 'tableCell') continue;
    for (const child of node.children)
      if (child.type === 'inlineCode') child.value = child.value.replaceAll('\\|', '|');
  }
  return { type: 'root', children, position: between(0, text.length) };
}

function childrenOf(block: Block): Block[] {
  const children: Block[] = [];
  for (let child = block.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

function blocksIn(parent: Block, reading: Reading): RootContent[] {
  const nodes: RootContent[] = [];
  for (let block = parent.firstChild; block; block = block.nextSibling) {
    if (block.name === 'Paragraph') addParagraph(nodes, block, reading);
    else if (!block.name.endsWith('Mark')) nodes.push(nodeOf(block, reading));
  }
  return nodes;
}

const endOfLast = (nodes: readonly RootContent[]): number | undefined => nodes.at(-1)?.position?.end.offset;

function nodeOf(block: Block, reading: Reading): RootContent {
  const { name, from, to } = block;
  const position = between(from, to);
  switch (name) {
    case 'Blockquote':
      return { type: 'blockquote', children: blocksIn(block, reading) as BlockContent[], position };
    case 'BulletList':
    case 'OrderedList': {
      const children = blocksIn(block, reading) as ListItem[];
      const start = children[0]?.position?.start.offset ?? from;
      const ordered = name === 'OrderedList';
      return { type: 'list', ordered, children, position: between(start, endOfLast(children) ?? to) };
    }
    case 'ListItem': {
      const children = blocksIn(block, reading) as BlockContent[];
      const start = block.firstChild?.from ?? from;
      return { type: 'listItem', children, position: between(start, endOfLast(children) ?? to) };
    }
    case 'HorizontalRule':
      return { type: 'thematicBreak', position };
    case 'CodeBlock':
    case 'FencedCode':
      return codeOf(block, reading.text);
    case 'Table': {
      const rows = childrenOf(block).filter((row) => row.name === 'TableHeader' || row.name === 'TableRow');
      return { type: 'table', children: rows.map((row) => rowOf(row, reading)), position };
    }
    default:
      return name.includes('Heading')
        ? headingOf(block, reading)
        : { type: 'html', value: unquoted(block, reading.text), position };
  }
}

/** A block's text, with spaces for the `>` of the quotes that it stands in. */
function unquoted(block: Block, text: string): string {
  const whole = text.slice(block.from, block.to);
  if (!block.firstChild) return whole;
  const marks = block.getChildren('QuoteMark');
  return splice(
    whole,
    marks.map(({ from, to }) => ({ start: from - block.from, end: to - block.from, text: ' ' })),
  );
}

function withContent<Leaf extends Paragraph | Heading | TableCell>(
  node: Leaf,
  content: string,
  offset: number,
  { leaves }: Reading,
): Leaf {
  leaves.push({ node, content: content.trim(), offset: offset + content.length - content.trimStart().length });
  return node;
}

function addParagraph(nodes: RootContent[], block: Block, reading: Reading): void {
  const content = unquoted(block, reading.text);
  let done = 0;
  while (reading.definitions < MAX_DEFINITIONS) {
    DEFINITION.lastIndex = done;
    const [whole, label = '', url = ''] = DEFINITION.exec(content) ?? [];
    if (!whole || !label.trim()) break;
    const position = between(block.from + done + whole.indexOf('['), block.from + done + whole.trimEnd().length);
    nodes.push({ type: 'definition', identifier: labelKey(label), url, position });
    reading.labels.add(labelKey(label));
    reading.definitions++;
    done += whole.length;
  }
  if (done === content.length) return;
  const node: Paragraph = { type: 'paragraph', children: [], position: between(block.from + done, block.to) };
  nodes.push(withContent(node, content.slice(done), block.from + done, reading));
}

function headingOf(block: Block, reading: Reading): Heading {
  const { name, from, to } = block;
  const [first, second] = block.getChildren('HeaderMark');
  const [start, end] = name.startsWith('ATX') ? [first?.to ?? from, second?.from ?? to] : [from, first?.from ?? to];
  const depth = Number(name.at(-1)) as Heading['depth'];
  const content = unquoted(block, reading.text).slice(start - from, end - from);
  return withContent<Heading>(
    { type: 'heading', depth, children: [], position: between(from, to) },
    content,
    start,
    reading,
  );
}

function codeOf(block: Block, text: string): RootContent {
  const textsOf = (name: string): string[] => block.getChildren(name).map(({ from, to }) => text.slice(from, to));
  const code = textsOf('CodeText').join('');
  const [fence, closing] = block.getChildren('CodeMark');
  const lineStart = text.lastIndexOf('\n', block.from) + 1;
  // A fence that is indented has as much taken off each of its lines.
  const indent = fence && block.parent?.name === 'Document' ? block.from - lineStart : 0;
  const unindented = indent ? code.replace(new RegExp(`^ {1,${indent}}`, 'gm'), '') : code;
  return {
    type: 'code',
    lang: /\S+/.exec(textsOf('CodeInfo')[0] ?? '')?.[0] ?? null,
    value: fence && !closing ? unindented.replace(/\n$/, '') : unindented,
    position: between(fence ? block.from : Math.max(lineStart, block.from - 4), block.to),
  };
}

/** A cell runs from its pipe to the next, so an empty one keeps its column. */
function rowOf(row: Block, reading: Reading): TableRow {
  const pipes = row.getChildren('TableDelimiter').map(({ from }) => from);
  const isClosed = row.lastChild?.name === 'TableDelimiter' && (pipes.length > 1 || pipes[0] !== row.from);
  const lastPipe = isClosed ? pipes.pop() : undefined;
  const starts = pipes[0] === row.from ? pipes : [row.from, ...pipes];
  const children = starts.map((start, index) => {
    const from = start + (index > 0 || pipes[0] === row.from ? 1 : 0);
    const node: TableCell = { type: 'tableCell', children: [], position: between(start, starts[index + 1] ?? row.to) };
    return withContent(node, reading.text.slice(from, starts[index + 1] ?? lastPipe ?? row.to), from, reading);
  });
  return { type: 'tableRow', children, position: between(row.from, row.to) };
}
