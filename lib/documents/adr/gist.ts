// The decision of an ADR in a sentence or two, in its authors' own words.
import type { List, RootContent } from 'mdast';
import { oneLine } from '../../base/text.ts';
import { plainText } from '../markdown.ts';
import type { Outline } from './outline.ts';

/** The best first. */
const HEADINGS = [
  /^(?:the |final |our )?decisions?(?: outcomes?| made| taken)?$/,
  /^decisions? (?!driver|maker|record|log|criteria|factor|status|date|process|matrix)/,
  /^(?:chosen (?:option|solution)|(?:proposed )?solution|proposal|resolution|outcome|recommendation|conclusion)$/,
  /^(?:summary|tl dr|what|abstract)$/,
];
const ENOUGH = 80;
const READ_AT_MOST = 2000;

const sentencesOf = (text: string): string[] =>
  oneLine(text.slice(0, READ_AT_MOST)).split(/(?<=[.!?]["”)]?)(?<!\b(?:e\.g|i\.e|ie|eg|vs|etc|cf|\d)\.) (?=[^a-z])/);

const itemsOf = ({ children }: List): string =>
  children.map((item) => sentencesOf(plainText(item.children[0] ?? item))[0]?.replace(/[.;,:]$/, '')).join('; ');

function wordsIn(node: RootContent): string {
  if (node.type === 'list') return `${itemsOf(node)}.`;
  if (node.type === 'code') return node.value.length <= ENOUGH ? `${oneLine(node.value)}.` : '…';
  if (node.type === 'table')
    return `${node.children
      .slice(1)
      .map(({ children }) => children.slice(0, 2).map(plainText).join(' '))
      .join('; ')}.`;
  return node.type === 'paragraph' || node.type === 'blockquote'
    ? sentencesOf(plainText(node)).slice(0, 2).join(' ')
    : '';
}

/** Goes on past an opening that only leads in, as "We will:" or "Chosen option: A, because" does. */
function openingOf(nodes: readonly RootContent[]): string {
  let text = '';
  for (const node of nodes) {
    const leadsIn = /:$/.test(text) || (node.type === 'list' && !/[.!?]$/.test(text));
    if (text.length > READ_AT_MOST || (text.length >= ENOUGH && !leadsIn)) break;
    text = `${text} ${wordsIn(node)}`.trim();
  }
  return text;
}

/** Empty where no part of the ADR says that it is the decision: its context would mislead. */
export function gistOf({ header, parts }: Outline): string {
  for (const heading of HEADINGS) {
    const index = parts.findIndex(({ key }) => heading.test(key));
    const part = parts[index];
    if (!part) continue;
    const end = parts.findIndex(
      ({ depth, key }, at) =>
        at > index && (depth <= part.depth || /consequences|confirmation|pros and cons/.test(key)),
    );
    const own = openingOf(part.nodes);
    const inner = parts.slice(index + 1, end === -1 ? undefined : end).slice(0, 10);
    const below = (): string[] => inner.map(({ title, nodes }) => `${title}: ${openingOf(nodes)}`);
    const gist = own && !own.endsWith(':') ? own : [own, ...below()].join(' ').trim();
    if (gist) return gist;
  }
  const lines = [...header, ...parts.flatMap(({ nodes }) => nodes)].map(plainText).join('\n');
  // A labelled line, a Y-statement, or Nygard's "We will".
  const stated =
    /^(?:decision:\s*(.+)|((?:chosen option|in the context of)\b.+))/im.exec(lines) ??
    /(?:^|\. )(We (?:will|(?:have )?decided)\b.+)/m.exec(lines);
  return sentencesOf(stated?.[1] ?? stated?.[2] ?? '')
    .slice(0, 2)
    .join(' ');
}
