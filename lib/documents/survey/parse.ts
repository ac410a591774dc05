import { type Diagram, lineOffsetsOf } from '../diagrams/diagram.ts';
import {
  type AnyNode,
  cellsOf,
  classesOf,
  type Element,
  elementsIn,
  hasClass,
  isElement,
  isHeading,
  offsetOf,
  parseHtml,
  rowsOf,
  textOf,
} from '../html.ts';
import { headingKey } from '../markdown.ts';
import { COSTS, PROMOTION_ARROW_PATTERN, ROW_ID_PATTERN, SEVERITIES, type Severity } from '../smells.ts';

export interface Survey {
  /** Every element that a browser shows. */
  elements: Element[];
  sidebar?: Element;
  pages: Page[];
  areas: Page[];
  /** Wherever they stand, as are `diagrams`. */
  smellTables: SmellTable[];
  diagrams: Diagram[];
}

export interface Page {
  id: string;
  title: string;
  element: Element;
  /** Those outside the cards. */
  elements: Element[];
  problemDiagrams: Diagram[];
  smellTables: SmellTable[];
  rows: Row[];
  cards: Card[];
}

interface SmellTable {
  element: Element;
  rows: Row[];
}

export interface Row {
  element: Element;
  idCell?: Element;
  id?: string;
  /** The PID that the row was promoted to. */
  pid?: string;
  severity?: Severity;
  smell: string;
}

export interface Card {
  element: Element;
  elements: Element[];
  title: string;
  cost?: string;
  diagrams: Diagram[];
  closes: Element[];
}

export const FIXED_PAGES = ['overview', 'cross'];

export const isPage = (element: Element): boolean => element.name === 'section' && hasClass(element, 'page');
const isCard = (element: Element): boolean => hasClass(element, 'proposal');
export const isDiagram = (element: Element): boolean => hasClass(element, 'mermaid');

/** Offsets in the result are offsets in `text`, whatever its line ends. */
export function parseSurvey(text: string): Survey {
  const elements = parseHtml(text)
    .root()
    .toArray()
    .flatMap((root) => elementsIn(root, isDiagram));
  const diagrams = new Map(elements.filter(isDiagram).map((element) => [element, toDiagram(element, text)]));
  const tables = new Map(
    elements.flatMap((element) => toSmellTable(element) ?? []).map((table) => [table.element, table]),
  );
  const diagramsAmong = (some: Element[]): Diagram[] => some.flatMap((element) => diagrams.get(element) ?? []);

  const pages = elements.filter(isPage).map((element): Page => {
    // A page whose closing tag is lost holds the next one, whose parts are not its own.
    const all = elementsIn(element, (inner) => isPage(inner) || isDiagram(inner));
    const own = elementsIn(element, (inner) => isPage(inner) || isDiagram(inner) || isCard(inner));
    const smellTables = all.flatMap((inner) => tables.get(inner) ?? []);
    const id = element.attribs.id ?? '';
    const heading = own.find((inner) => inner.name === 'h1' || inner.name === 'h2');
    return {
      id,
      title: heading ? textOf(heading) : id,
      element,
      elements: own,
      problemDiagrams: diagramsAmong(own),
      smellTables,
      rows: smellTables.flatMap(({ rows }) => rows),
      cards: all.filter(isCard).map((card) => toCard(card, diagramsAmong)),
    };
  });
  return {
    elements,
    sidebar: elements.find((element) => element.name === 'nav' && hasClass(element, 'sidebar')),
    pages,
    areas: pages.filter(({ id }) => !FIXED_PAGES.includes(id)),
    smellTables: [...tables.values()],
    diagrams: [...diagrams.values()],
  };
}

export const hasSurveyMarkup = ({ pages, elements, smellTables }: Survey): boolean =>
  pages.length > 0 || smellTables.length > 0 || elements.some(isCard);

function toCard(element: Element, diagramsAmong: (some: Element[]) => Diagram[]): Card {
  const elements = elementsIn(element, (inner) => isCard(inner) || isDiagram(inner));
  const badges = elements.filter((inner) => hasClass(inner, 'badge'));
  const titleParts = elements.find(isHeading)?.children.filter((node) => !isElement(node) || !hasClass(node, 'badge'));
  return {
    element,
    elements,
    title: titleParts?.map(textOf).filter(Boolean).join(' ') ?? '',
    cost: COSTS.find((cost) => badges.some((badge) => hasClass(badge, cost))),
    diagrams: diagramsAmong(elements),
    closes: elements.filter((inner) => inner.name === 'p' && hasClass(inner, 'closes')),
  };
}

const ID_CELL = new RegExp(`^(${ROW_ID_PATTERN})(?:${PROMOTION_ARROW_PATTERN}(\\S+))?$`);

function toSmellTable(element: Element): SmellTable | undefined {
  if (element.name !== 'table') return undefined;
  const [header, ...body] = rowsOf(element);
  const column = header ? cellsOf(header).findIndex((cell) => headingKey(textOf(cell)) === 'smell') : -1;
  if (column === -1) return undefined;
  const rows = body
    .filter((row) => cellsOf(row).some((cell) => cell.name === 'td' || hasClass(cell, 'pid')))
    .map((row): Row => {
      const cells = cellsOf(row);
      const idCell = cells[0]?.name === 'td' && hasClass(cells[0], 'pid') ? cells[0] : undefined;
      const [, id, pid] = (idCell && ID_CELL.exec(textOf(idCell))) ?? [];
      const severity = SEVERITIES.find((name) => classesOf(row).includes(name));
      return { element: row, idCell, id, pid, severity, smell: cells[column] ? textOf(cells[column]) : '' };
    });
  return { element, rows };
}

function toDiagram(element: Element, text: string): Diagram {
  const start = element.children[0] ? offsetOf(element.children[0]) : offsetOf(element);
  const lineOffsets = lineOffsetsOf(text.slice(start, element.endIndex ?? start), start);
  return { source: diagramSource(element), start: offsetOf(element), lineOffsets };
}

/** Mermaid reads the element's inner HTML, decodes its entities and takes away the common indent. */
export function diagramSource(element: Element): string {
  const lines = element.children.map(innerMarkup).join('').split(/\r?\n/);
  const indents = lines
    .slice(1)
    .filter((line) => line.trim())
    .map((line) => line.length - line.trimStart().length);
  const common = indents.reduce((least, indent) => Math.min(least, indent), Number.POSITIVE_INFINITY);
  return lines
    .map((line, index) => (index === 0 ? line.trimStart() : line.slice(common)))
    .join('\n')
    .trimEnd();
}

function innerMarkup(node: AnyNode): string {
  if (node.nodeType === 3) return node.data;
  if (node.nodeType === 8) return node.data.replace(/[^\n]/g, '');
  if (!isElement(node)) return '';
  const attributes = Object.entries(node.attribs)
    .map(([name, value]) => ` ${name}="${value}"`)
    .join('');
  if (node.name === 'br') return '<br/>';
  const closing = ['hr', 'img', 'wbr'].includes(node.name) ? '' : `</${node.name}>`;
  return `<${node.name}${attributes}>${node.children.map(innerMarkup).join('')}${closing}`;
}
