// Replaces what an assessment wrote in a section, and tells people's text from it so that none is lost.
import type { Nodes } from 'mdast';
import { oneLine, paragraphs, splice } from '../../base/text.ts';
import { columnsOf } from '../adr/parse.ts';
import { endOf, parseMarkdown, sealed, startOf } from '../markdown.ts';

/** The sections that take people's text when an assessment replaces it. */
export const EARLIER = { problem: 'Earlier problem statement', solution: 'Earlier solution' } as const;

interface Block {
  node: Nodes;
  words: string;
  start: number;
  end: number;
}

/** A list counts item by item, since people add to one. */
const blocksOf = (markdown: string): Block[] =>
  parseMarkdown(markdown)
    .children.flatMap((node): Nodes[] => (node.type === 'list' ? node.children : [node]))
    .map((node) => {
      const [start, end] = [startOf(node), endOf(node)];
      const source = markdown.slice(start, end);
      const words = oneLine(node.type === 'listItem' ? source.replace(/^\s*(?:[-*+]|\d+[.)])/, '') : source);
      return { node, words, start, end };
    });

function without(markdown: string, blocks: readonly Block[]): string {
  const gap = /(?:[ \t]*\n)*/y;
  const cuts = blocks.map(({ start, end }) => {
    gap.lastIndex = end;
    return { start, end: end + (gap.exec(markdown)?.[0].length ?? 0), text: '' };
  });
  return splice(markdown, cuts)
    .replace(/^\s*\n/, '')
    .trimEnd();
}

/** A survey's smell table and diagram are what its proposals refer to, however the problem is worded. */
const isFromSurvey = ({ node }: Block): boolean =>
  (node.type === 'table' && columnsOf(node).includes('smell')) || (node.type === 'code' && node.lang === 'mermaid');

export interface Rewritten {
  content: string;
  /** People's text that the new text takes the place of. */
  displaced: string;
  /** Whether any of people's text stays beside the new text. */
  keepsText: boolean;
}

/**
 * `folded` is what assessments wrote there before, oldest first. What people added beside that stays where it is.
 * What they wrote in its place, or changed in it, is a rival of the new text, and is handed back.
 */
export function rewritten(
  name: keyof typeof EARLIER,
  content: string,
  text: string,
  folded: readonly string[],
): Rewritten {
  const blocks = blocksOf(content);
  const wordsIn = (markdown: string): string[] => blocksOf(markdown).map(({ words }) => words);
  const [present, ours] = [new Set(blocks.map(({ words }) => words)), new Set(folded.flatMap(wordsIn))];
  const repeated = new Set(wordsIn(text));
  const last = wordsIn(folded.at(-1) ?? '');
  const isIntact = last.length > 0 && last.every((words) => present.has(words));
  const theirs = blocks.filter(
    ({ words, node }) => !ours.has(words) && (node.type === 'heading' || !repeated.has(words)),
  );

  // Subsections such as the steps to reproduce outlive a new text, but those of a person's own solution go with it.
  const keepsSubsections = name === 'problem' || last.length > 0;
  const subsections = theirs.find(({ node }) => keepsSubsections && node.type === 'heading' && node.depth <= 4);
  const staying = new Set(
    theirs.filter(
      (block) =>
        isIntact ||
        block.start >= (subsections?.start ?? content.length) ||
        (name === 'problem' && isFromSurvey(block)),
    ),
  );
  const moving = new Set(theirs.filter((block) => !staying.has(block)));
  const only = (wanted: ReadonlySet<Block>): string =>
    without(
      content,
      blocks.filter((block) => !wanted.has(block)),
    );
  return {
    content: paragraphs(sealed(text), only(staying)),
    displaced: moving.size > 0 ? only(moving) : '',
    keepsText: staying.size > 0,
  };
}
