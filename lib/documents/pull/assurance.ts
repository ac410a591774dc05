import { highest } from '../../base/collections.ts';
import { paragraphs } from '../../base/text.ts';
import type { Assurance } from '../../proof/proof.ts';
import { caveatsOf, gradeSentence } from '../../proof/wording.ts';
import { escapeMarkdown } from '../markdown.ts';

/** A program's output, in a fence that nothing in it can close. */
export function fenced(output: readonly string[]): string | undefined {
  const text = output.join('\n');
  const fence = '`'.repeat(
    highest(
      (text.match(/`+/g) ?? []).map(({ length }) => length),
      2,
    ) + 1,
  );
  return text ? `${fence}text\n${text}\n${fence}` : undefined;
}

export const assuranceMarkdown = (assurance: Assurance): string =>
  paragraphs(
    `**${gradeSentence(assurance)}**`,
    ...assurance.concerns.flatMap(({ message, output = [] }) => [escapeMarkdown(message), fenced(output)]),
    ...caveatsOf({ ...assurance, concerns: [] }).map(escapeMarkdown),
  );
