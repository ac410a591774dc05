// The guidelines as those who write and review code get them. Every claim reads them, so this loads little.
import path from 'node:path';
import { asRefusal, Refusal } from '../../base/errors.ts';
import { isObject, type JsonObject, parseJson } from '../../base/json.ts';
import { readTextIfPresent } from '../../files/read.ts';
import { Budget } from '../../planning/context/budget.ts';
import { GUIDELINES_FILE, type Guidance, type Guideline, guidelinesIn } from '../../planning/context/guidelines.ts';
import type { Project } from '../project.ts';

const ROOM = 6000;

export function objectIn(text: string, name: string): JsonObject {
  const value = text.trim() ? parseJson(text, name) : {};
  if (isObject(value)) return value;
  throw new Refusal(`${name} is not a JSON object.`, { next: 'Mend it, then try again.' });
}

/** From the main checkout. A file that cannot be read is left out with a warning, so that the rest still gets through. */
export function readOrWarn<T>({ root, warn }: Project, name: string, parse: (text: string, name: string) => T[]): T[] {
  try {
    return parse(readTextIfPresent(path.join(root, name), name) ?? '', name);
  } catch (error) {
    warn(`${asRefusal(error).message} ${name} is left out.`);
    return [];
  }
}

export const readGuidelines = (project: Project): Guideline[] =>
  readOrWarn(project, GUIDELINES_FILE, (text, name) => guidelinesIn(objectIn(text, name)));

export function guidanceOf(project: Project): Guidance {
  const budget = new Budget(false, path.join(project.root, GUIDELINES_FILE));
  return { guidelines: budget.list('guidelines', readGuidelines(project), ROOM), guidelines_cut: budget.cuts[0] };
}
