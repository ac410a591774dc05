// Every line that is not the model's own starts with a word, so none can pass for its verdict or its answer.
import { asObject, asText } from '../base/json.ts';
import { oneLine, truncate } from '../base/text.ts';

const LINE_LENGTH = 200;
const SUBJECTS = ['command', 'file_path', 'pattern', 'path', 'dir_path', 'url', 'query'];

export const linesOf = (text: unknown): string[] => asText(asText(text)?.trim())?.split(/\r?\n/) ?? [];

export const labelled = (label: string, text: unknown): string =>
  truncate(oneLine(`${label} ${asText(text) ?? ''}`), LINE_LENGTH);

/** The command that a call runs, or else the tool and what it works on. */
export function subjectOf(tool: unknown, input: unknown): string {
  const fields = asObject(input);
  const subject = SUBJECTS.map((key) => asText(fields[key])).find(Boolean);
  return labelled(fields.command ? '' : (asText(tool) ?? 'tool'), subject);
}

export const describeCall = (tool: unknown, input: unknown): string =>
  labelled(asObject(input).command ? 'Run' : '', subjectOf(tool, input));

/** Programs put their conclusion last. */
export const describeFailure = (output: unknown): string => `  ${labelled('failed:', linesOf(output).at(-1))}`;

export const describeError = (message: unknown): string => labelled('Error:', message);
