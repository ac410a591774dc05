import { type CheerioAPI, load } from 'cheerio/slim';
import type { AnyNode, Element } from 'domhandler';
import { Refusal } from '../base/errors.ts';
import { oneLine } from '../base/text.ts';

export type { AnyNode, Element };

const MAX_NESTING = 200;

export function parseHtml(text: string): CheerioAPI {
  const $ = load(text, { xml: { xmlMode: false, decodeEntities: true, withStartIndices: true, withEndIndices: true } });
  let level: AnyNode[] = $.root().toArray();
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_NESTING)
      throw new Refusal(`Elements are nested more than ${MAX_NESTING} deep.`, {
        next: 'Look for tags that are never closed.',
      });
    level = level.flatMap(childrenOf);
  }
  return $;
}

export const isElement = (node: AnyNode): node is Element => 'attribs' in node;

export const childrenOf = (node: AnyNode): AnyNode[] => ('children' in node ? node.children : []);

export const classesOf = (element: Element): string[] => element.attribs.class?.split(/\s+/) ?? [];

export const hasClass = (element: Element, name: string): boolean => classesOf(element).includes(name);

export const offsetOf = (node: AnyNode): number => node.startIndex ?? 0;

const UNSEEN = ['script', 'style', 'template'];

/** The elements below `node` that a browser shows, in document order. It does not look inside those that `stopAt` picks. */
export function elementsIn(node: AnyNode, stopAt?: (element: Element) => boolean, found: Element[] = []): Element[] {
  for (const child of childrenOf(node)) {
    if (!isElement(child) || UNSEEN.includes(child.name)) continue;
    found.push(child);
    if (!stopAt?.(child)) elementsIn(child, stopAt, found);
  }
  return found;
}

function rawTextOf(node: AnyNode): string {
  if (node.nodeType === 3) return node.data;
  if (isElement(node) && UNSEEN.includes(node.name)) return '';
  return isElement(node) && node.name === 'br' ? '\n' : childrenOf(node).map(rawTextOf).join('');
}

export const textOf = (node: AnyNode): string => oneLine(rawTextOf(node));

export const isHeading = ({ name }: Element): boolean => /^h[1-6]$/.test(name);

/** A table's own rows, not those of a table inside it. */
export const rowsOf = (table: Element): Element[] =>
  elementsIn(table, ({ name }) => name === 'tr').filter(({ name }) => name === 'tr');

export const cellsOf = (row: Element): Element[] =>
  row.children.filter(isElement).filter(({ name }) => name === 'td' || name === 'th');
