// What an ADR recommends: making the solution that, and telling whether it has been written at all.
import type { Nodes } from 'mdast';
import { oneLine, paragraphs, type Splice, splice, truncate } from '../../base/text.ts';
import { endOf, escapeMarkdown, findAll, headingKey, parseMarkdown, plainText, sealed, startOf } from '../markdown.ts';
import { type Adr, labelledLines, parseAdr } from './parse.ts';
import { UNFILLED } from './rules.ts';

const MAX_GIST_LENGTH = 300;
const RECOMMENDS = /^recommend(?:ed|ations?)\b/;

/** How a solution begins, as plain text on one line. */
export function gistOf(solution: string): string {
  const nodes = parseMarkdown(solution).children;
  const subsection = nodes.findIndex(
    (node, index) => node.type === 'heading' && nodes[index - 1]?.type !== 'heading' && index > 0,
  );
  const lead = findAll(subsection === -1 ? nodes : nodes.slice(0, subsection), 'paragraph');
  return truncate(oneLine(lead.map(plainText).join(' ')), MAX_GIST_LENGTH);
}

export const recommending = (letter: string, solution: string): string =>
  `Proposal ${letter}. ${escapeMarkdown(gistOf(solution))}`.trim();

/** Puts "Formerly" before each recommendation, so that neither a person nor `adr for` takes it for the decision. */
export function withoutRecommendations(markdown: string): string {
  const { children } = parseMarkdown(markdown);
  const advice = [...findAll(children, 'paragraph'), ...findAll(children, 'heading')];
  const labelled = labelledLines(children).filter(({ label }) => /^recommend/.test(label));
  const starts = [
    ...advice.filter((node) => RECOMMENDS.test(headingKey(plainText(node)))).map(startOf),
    ...labelled.map(({ start }) => start),
  ];
  const splices = new Map<number, Splice>();
  for (const from of starts) {
    const word = /recommend(?:ed|ations?)?/i.exec(markdown.slice(from, from + 60));
    const start = from + (word?.index ?? 0);
    if (word) splices.set(start, { start, end: start + word[0].length, text: 'Formerly recommended' });
  }
  return splice(markdown, [...splices.values()]);
}

/** Adds `solution` as the last proposal and recommends it. The others stay, as rejected. `draft` must be normalised. */
export function withRecommended(draft: string, solution: string): string {
  const text = withoutRecommendations(draft);
  const { proposals, proposalsSection, smellTables } = parseAdr(text);
  if (!proposalsSection || proposals.length === 0) return draft;
  const taken = new Set(proposals.map(({ title }) => /^Proposal (\w+)/.exec(title)?.[1]));
  const letter =
    [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].slice(proposals.length).find((free) => !taken.has(free)) ??
    String(proposals.length + 1);
  const rows = smellTables.flat().map(({ id }) => id);
  const added = paragraphs(
    `### Proposal ${letter} — The issue's solution`,
    sealed(solution),
    rows.length > 0 ? `**Closes:** ${rows.join(', ')}` : '**Verdict:** Chosen.',
    `**Recommended:** ${recommending(letter, solution)}`,
  );
  const verdict = `\n\n**Verdict:** Rejected, except for what Proposal ${letter} takes over from it.`;
  const insert = (at: number, words: string): Splice => ({ start: at, end: at, text: words });
  const end = text.slice(0, proposalsSection.end).trimEnd().length;
  return splice(text, [
    ...proposals.map(({ heading }) => insert(endOf(heading), verdict)),
    insert(end, `\n\n${added}`),
  ]);
}

/** As for `lint`, a TODO in a code span is only mentioned. */
const isUnfilled = (nodes: readonly Nodes[], from = 0, to = Number.POSITIVE_INFINITY): boolean =>
  findAll(nodes, 'text').some((node) => endOf(node) > from && startOf(node) < to && UNFILLED.test(node.value.trim()));

const recommendationIn = ({ nodes }: Adr) => labelledLines(nodes).findLast(({ label }) => /^recommend/.test(label));

/** Whether the decision is still template text. A TODO elsewhere, as among the trade-offs, does not count. */
export function isUndecided(adr: Adr): boolean {
  const stated = adr.sections.find(({ title }) => /^decision(?: outcome)?$/.test(headingKey(title)));
  if (stated?.nodes.some((node) => plainText(node).trim())) return isUnfilled(stated.nodes);
  const line = recommendationIn(adr);
  if (line && (!line.value || isUnfilled(adr.nodes, line.labelEnd, line.end))) return true;
  const [pick, letter] = /^(?:Proposal )?([A-Z])\.?$/.exec(line?.value ?? '') ?? [];
  if (line && !pick) return false;
  // With no words of its own, the decision is the proposal that it points at.
  const picked = adr.proposals.filter(({ title }) => !letter || title.startsWith(`Proposal ${letter} `));
  return (
    picked.length > 0 && picked.every(({ heading, nodes }) => isUnfilled([heading]) && isUnfilled(nodes.slice(0, 1)))
  );
}

/** Whether `solution` is missing from an ADR that still recommends what it did in `first`, its first version. */
export function isOvertaken(adr: Adr, first: Adr, solution: string): boolean {
  const wordsOf = (nodes: readonly Nodes[]): string => headingKey(findAll(nodes, 'paragraph').map(plainText).join(' '));
  const decision = (version: Adr): string =>
    [
      recommendationIn(version)?.value,
      wordsOf(version.sections.find(({ title }) => /^decision\b/.test(headingKey(title)))?.nodes ?? []),
    ].join('\n');
  const opening = wordsOf(findAll(parseMarkdown(solution).children, 'paragraph').slice(0, 1));
  return decision(adr) === decision(first) && !wordsOf(adr.nodes).includes(opening);
}
