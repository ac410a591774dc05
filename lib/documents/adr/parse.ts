import type { Nodes, Paragraph, RootContent, Table } from 'mdast';
import { asText, asTexts } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { type Diagram, lineOffsetsOf } from '../diagrams/diagram.ts';
import { type FrontMatter, readFrontMatter } from '../front-matter.ts';
import {
  endOf,
  findAll,
  headingKey,
  parseMarkdown,
  plainText,
  type Section,
  sectionsOf,
  startOf,
} from '../markdown.ts';

export const STATUSES = ['Proposed', 'Accepted', 'Superseded', 'Rejected', 'Documented'] as const;
export type AdrStatus = (typeof STATUSES)[number];

export interface Adr {
  frontMatter: FrontMatter;
  nodes: RootContent[];
  title: string;
  /** The labelled lines above the first section. */
  header: Labelled[];
  /** As written, such as "Superseded by TRAY-50". */
  statusText?: string;
  status?: AdrStatus;
  /** The globs that the front matter says the decision governs. */
  files: string[];
  sections: Section[];
  problem?: Section;
  proposalsSection?: Section;
  proposals: Section[];
  smellTables: { id: string; smell: string; at: number }[][];
}

/** A line such as `**Closes:** TRAY-42.1`, with the lines that a formatter wrapped it onto. */
interface Labelled {
  /** In lower case, without the colon. */
  label: string;
  value: string;
  start: number;
  labelEnd: number;
  end: number;
}

/** `text` must be normalised. */
export function parseAdr(text: string): Adr {
  const frontMatter = readFrontMatter(text);
  const nodes = parseMarkdown(frontMatter.content).children;
  const sections = sectionsOf(nodes, 2, text.length);
  const named = (word: RegExp): Section | undefined => sections.find(({ title }) => word.test(headingKey(title)));
  const header = labelledLines(nodes.filter((node) => startOf(node) < (sections[0]?.start ?? text.length)));
  const statusSection = named(/^status$/)
    ?.nodes.map(plainText)
    .join(' ');
  const statusText =
    asText(frontMatter.data.status) ?? header.find(({ label }) => label === 'status')?.value ?? statusSection;
  const proposalsSection = named(/^proposals\b/);
  const title = nodes.find((node) => node.type === 'heading' && node.depth === 1);
  return {
    frontMatter,
    nodes,
    title: title ? oneLine(plainText(title)) : '',
    header,
    statusText,
    status: STATUSES.find((status) => headingKey(statusText ?? '').split(' ')[0] === status.toLowerCase()),
    files: asTexts(frontMatter.data.files),
    sections,
    problem: named(/^problem\b/),
    proposalsSection,
    proposals: proposalsSection ? sectionsOf(proposalsSection.nodes, 3, proposalsSection.end) : [],
    smellTables: findAll(nodes, 'table').flatMap(smellRows),
  };
}

export const columnsOf = (table: Table): string[] =>
  table.children[0]?.children.map((cell) => headingKey(plainText(cell))) ?? [];

function smellRows(table: Table): Adr['smellTables'] {
  const columns = columnsOf(table);
  if (!columns.includes('smell')) return [];
  const rows = table.children.slice(1).map((row) => {
    const cells = row.children.map((cell) => oneLine(plainText(cell)));
    return {
      id: cells[Math.max(0, columns.indexOf('id'))] ?? '',
      smell: cells[columns.indexOf('smell')] ?? '',
      at: startOf(row),
    };
  });
  return [rows];
}

export const labelledLines = (nodes: readonly Nodes[]): Labelled[] => findAll(nodes, 'paragraph').flatMap(labelsIn);

function labelsIn({ children }: Paragraph): Labelled[] {
  const found: Labelled[] = [];
  children.forEach((node, index) => {
    const next = children[index + 1];
    // The colon may stand outside the bold, and the value inside it.
    const bold =
      node.type === 'strong' ? plainText(node) + (next?.type === 'text' && /^\s*:/.test(next.value) ? ':' : '') : '';
    const [, label, inside = ''] = /^([^:]{1,30}):(.*?):?$/s.exec(bold) ?? [];
    const open = found.at(-1);
    if (label)
      found.push({
        label: headingKey(label),
        value: inside,
        start: startOf(node),
        labelEnd: endOf(node),
        end: endOf(node),
      });
    else if (open) Object.assign(open, { value: open.value + plainText(node), end: endOf(node) });
  });
  return found.map((line) => ({ ...line, value: oneLine(line.value.replace(/^\s*:/, '')) }));
}

export function diagramsIn(nodes: readonly Nodes[], text: string): Diagram[] {
  return findAll(nodes, 'code')
    .filter(({ lang }) => lang?.toLowerCase() === 'mermaid')
    .map((node) => {
      const lineOffsets = lineOffsetsOf(text.slice(startOf(node), endOf(node)), startOf(node)).slice(1);
      return { source: node.value, start: startOf(node), lineOffsets };
    });
}
