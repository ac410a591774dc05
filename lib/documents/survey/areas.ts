import { Refusal } from '../../base/errors.ts';
import { splice } from '../../base/text.ts';
import { type AnyNode, childrenOf, offsetOf } from '../html.ts';
import { headingKey } from '../markdown.ts';
import type { Page, Survey } from './parse.ts';

/** By its id, by its whole title, or by words that begin words of its title. */
export function findArea({ areas }: Survey, name: string): Page {
  if (areas.length === 0)
    throw new Refusal('The survey has no areas.', { next: 'Add one with: pathways survey new "Cold boot"' });
  const wanted = headingKey(name);
  const hasWords = ({ id, title }: Page): boolean => {
    const words = headingKey(`${id} ${title}`).split(' ');
    return wanted !== '' && wanted.split(' ').every((part) => words.some((word) => word.startsWith(part)));
  };
  const tests = [
    ({ id }: Page) => id.toLowerCase() === name.toLowerCase().replace(/^#/, ''),
    ({ title }: Page) => headingKey(title) === wanted,
    hasWords,
  ];
  const matches = tests.map((test) => areas.filter(test)).find((found) => found.length > 0) ?? [];
  if (matches[0] && matches.length === 1) return matches[0];
  throw new Refusal(
    matches.length > 1 ? `"${name}" fits ${matches.length} areas.` : `The survey has no area "${name}".`,
    {
      items: (matches.length > 1 ? matches : areas).map(({ id, title }) => `${id}  ${title}`),
      next: 'Name one by its id.',
    },
  );
}

export const pidOfArea = ({ rows }: Page): string | undefined => rows.findLast(({ pid }) => pid)?.pid;

/** Adds `→ PID` to each of the area's rows that has none. `area` must have been parsed from this very text. */
export function withPromotion(text: string, area: Page, pid: string): string {
  const texts = (node: AnyNode): AnyNode[] =>
    node.nodeType === 3 && node.data.trim() ? [node] : childrenOf(node).flatMap(texts);
  const insertions = area.rows.flatMap(({ idCell, id, pid: promoted }) => {
    const last = idCell && id && !promoted ? texts(idCell).at(-1) : undefined;
    if (!last) return [];
    const end = offsetOf(last) + text.slice(offsetOf(last), (last.endIndex ?? 0) + 1).trimEnd().length;
    return [{ start: end, end, text: ` → ${pid}` }];
  });
  return splice(text, insertions);
}
