import type { Nodes, RootContent } from 'mdast';
import { unique } from '../../base/collections.ts';
import { normalise, oneLine } from '../../base/text.ts';
import { findAll, headingKey, parseMarkdown, plainText } from '../markdown.ts';
import { ACCEPTANCE } from '../thread/plan.ts';

const BOX = /^\[[ xX]\]\s*/;

const isLabel = (text: string): boolean => ACCEPTANCE.test(headingKey(text)) || headingKey(text) === 'done when';

const wordsOf = (node?: Nodes): string => (node ? oneLine(plainText(node)) : '');

const itemsIn = (nodes: readonly RootContent[]): string[] =>
  findAll(nodes, 'listItem').map(({ children: [lead] }) => wordsOf(lead));

/** List items and table rows, or else paragraphs. */
function statementsIn(nodes: readonly RootContent[]): string[] {
  const rows = findAll(nodes, 'table').flatMap(({ children }) => children.slice(1));
  const listed = [...itemsIn(nodes), ...rows.map(({ children }) => children.map(wordsOf).filter(Boolean).join(', '))];
  return listed.length > 0 ? listed : findAll(nodes, 'paragraph').map(wordsOf);
}

/** What the node at `index` announces as criteria, if it is such a heading or label. */
function announcedBy(nodes: readonly RootContent[], index: number): string[] {
  const [node, ...following] = nodes.slice(index);
  if (node?.type === 'heading' && isLabel(wordsOf(node))) {
    const end = following.findIndex((next) => next.type === 'heading' && next.depth <= node.depth);
    return statementsIn(end === -1 ? following : following.slice(0, end));
  }
  if (node?.type !== 'paragraph') return [];
  if (isLabel(plainText(node).split('\n').at(-1) ?? '')) return statementsIn(following.slice(0, 1));
  const [first] = node.children;
  const label = first?.type === 'strong' ? wordsOf(first) : (wordsOf(node).split(':')[0] ?? '');
  return isLabel(label)
    ? [
        wordsOf(node)
          .slice(label.length)
          .replace(/^[:\s]+/, ''),
      ]
    : [];
}

/** An issue's acceptance criteria, as plain text. Where nothing is labelled so, its task list stands for them. */
export function criteriaIn(body: string): string[] {
  const nodes = parseMarkdown(normalise(body)).children;
  const labelled = nodes.flatMap((_, index) => announcedBy(nodes, index));
  const isQuestions = (index: number): boolean =>
    /questions$/.test(headingKey(wordsOf(nodes.slice(0, index).findLast(({ type }) => type === 'heading'))));
  const tasks = (): string[] =>
    itemsIn(nodes.filter(({ type }, index) => type === 'list' && !isQuestions(index))).filter((item) => BOX.test(item));
  return unique((labelled.length > 0 ? labelled : tasks()).map((text) => text.replace(BOX, '')).filter(Boolean));
}
