import type { RootContent } from 'mdast';
import type { JsonObject } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { headingKey, plainText } from '../markdown.ts';
import type { Adr } from './parse.ts';

export interface Part {
  title: string;
  key: string;
  depth: number;
  /** What stands before the next heading of any depth. */
  nodes: RootContent[];
}

/** An ADR by its headings, at whatever depths its convention puts them. */
export interface Outline {
  data: JsonObject;
  title?: string;
  /** What stands above the first section. */
  header: RootContent[];
  parts: Part[];
}

const SECTION = /^(?:status|context(?: and problem statement)?|decision(?: outcome)?|summary|consequences)$/;

export function outlineOf({ frontMatter, nodes }: Adr): Outline {
  const outline: Outline = { data: frontMatter.data, header: [], parts: [] };
  for (const node of nodes) {
    if (node.type !== 'heading') {
      (outline.parts.at(-1)?.nodes ?? outline.header).push(node);
      continue;
    }
    const title = oneLine(plainText(node));
    const key = headingKey(title);
    const canBeTitle = outline.title === undefined && outline.parts.length === 0;
    if (canBeTitle && !SECTION.test(key) && (node.depth === 1 || !frontMatter.data.title)) outline.title = title;
    else outline.parts.push({ title, key, depth: node.depth, nodes: [] });
  }
  return outline;
}
