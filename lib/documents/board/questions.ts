import { normalise } from '../../base/text.ts';
import { headingKey } from '../markdown.ts';
import { listItems, splitBody } from '../thread/body.ts';

/** The items under a body's "Open questions" that nobody has ticked. */
export function openQuestionsIn(body: string): string[] {
  // Most bodies have none, and parsing is the costly part.
  if (!/questions/i.test(body)) return [];
  return splitBody(normalise(body))
    .parts.filter(({ key }) => key === headingKey('Open questions'))
    .flatMap(({ content }) => listItems(content))
    .filter(({ text, isTicked }) => text && !isTicked)
    .map(({ text }) => text);
}
