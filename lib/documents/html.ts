import { type CheerioAPI, load } from 'cheerio/slim';
import type { AnyNode, Element } from 'domhandler';
import { oneLine, withPlainSpaces } from '../base/text.ts';
import { htmlTreeOf } from './parser/html-tree.ts';

export type { AnyNode, Element };

/** No-break spaces between the tags are the author's, and stay. */
export const parseHtml = (text: string): CheerioAPI =>
  load(htmlTreeOf(withPlainSpaces(text) === text ? text : text.replace(/<[a-z][^<>]*>/gi, withPlainSpaces)));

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
