import { dump, loadAll, YAMLException } from 'js-yaml';
import { Refusal } from './errors.ts';
import { normalise } from './text.ts';

/** Parses one YAML document. Text that is empty or all comments gives `undefined`. */
export function parseYaml(text: string, name: string): unknown {
  let documents: unknown[];
  try {
    documents = loadAll(normalise(text)).filter((document) => document != null);
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const place = error.mark ? ` at line ${error.mark.line + 1}` : '';
    throw new Refusal(`${name} is not valid YAML${place}: ${error.reason}.`, { next: 'Mend it, then try again.' });
  }
  if (documents.length > 1) {
    throw new Refusal(`${name} holds ${documents.length} YAML documents.`, { next: 'Remove the `---` between them.' });
  }
  return documents[0];
}

export const toYaml = (value: unknown): string => dump(value, { lineWidth: -1 });
