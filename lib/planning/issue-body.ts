import { asText } from '../base/json.ts';
import { fillTemplate, normalise } from '../base/text.ts';
import { sealed } from '../documents/markdown.ts';
import { contentOf, splitBody } from '../documents/thread/body.ts';
import { affectedPlaces, type Issue } from './issue.ts';

/** The first body of an issue that is minted without one. A section with nothing to say is left out. */
export function firstBody(template: string, title: string, issue?: Issue): string {
  const description = normalise(issue?.description ?? '').trim();
  const isShaped = contentOf(splitBody(description), 'problem') !== undefined;
  const values: Record<string, string> = {
    problem: sealed(description || title),
    expected: sealed(asText(issue?.record.expected_behavior) ?? ''),
    actual: sealed(asText(issue?.record.actual_behavior) ?? ''),
    affected: (issue ? affectedPlaces(issue) : []).map((place) => `- \`${place}\``).join('\n'),
  };
  const sections = template.split(/^(?=## )/m).filter((section) => values[/\{\{(\w+)\}\}/.exec(section)?.[1] ?? '']);
  const shape = sections.join('');
  return `${fillTemplate(isShaped ? shape.replace('## Problem\n\n', '') : shape, values).trimEnd()}\n`;
}
