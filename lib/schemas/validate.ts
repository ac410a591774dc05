import type { ErrorObject } from 'ajv';
import { unique } from '../base/collections.ts';
import { Refusal } from '../base/errors.ts';
import { asObject, asText, asTexts } from '../base/json.ts';
import { nearest } from '../base/suggest.ts';
import { listWords, truncate } from '../base/text.ts';
import type { Schemas } from './types.ts';
import validators from './validators.cjs';

/** One sentence for each field of `value` that the schema rejects, saying what it should be. */
export function problemsWith(schema: keyof Schemas, value: unknown): string[] {
  const validator = validators[schema];
  if (!validator) throw new Error(`there is no schemas/${schema}.schema.json`);
  return validator(value) ? [] : unique((validator.errors ?? []).map(describe));
}

export function validate<Name extends keyof Schemas>(schema: Name, value: unknown, subject: string): Schemas[Name] {
  refuseProblems(problemsWith(schema, value), subject);
  return value as Schemas[Name];
}

export function refuseProblems(problems: readonly string[], subject: string): void {
  if (problems.length === 0) return;
  throw new Refusal(`${subject} is not valid.`, {
    items: problems,
    next: 'Nothing was changed. Mend it, then try again.',
  });
}

function describe({ keyword, instancePath, params, parentSchema, data }: ErrorObject): string {
  const properties = asObject(parentSchema?.properties);
  if (keyword === 'required') {
    const field = fieldName(`${instancePath}/${params.missingProperty}`);
    return `${field} is missing; it should be ${expectation(properties[params.missingProperty])}`;
  }
  if (keyword === 'additionalProperties') {
    const field = fieldName(`${instancePath}/${params.additionalProperty}`);
    const known = fieldName(`${instancePath}/${nearest(params.additionalProperty, Object.keys(properties))}`);
    return `${field} is not a known key; the nearest is ${known}`;
  }
  const found = truncate(JSON.stringify(data) ?? 'nothing', 60);
  return `${fieldName(instancePath) || 'the whole'} should be ${expectation(parentSchema)}, not ${found}`;
}

const fieldName = (pointer: string): string =>
  pointer
    .replace(/\/(\d+)(?=\/|$)/g, '[$1]')
    .replaceAll('/', '.')
    .replaceAll('~1', '/')
    .replace(/^\./, '');

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  array: 'a list',
  object: 'an object',
  boolean: 'true or false',
  integer: 'a whole number',
  number: 'a number',
};

/** The schemas' descriptions are written to complete "it should be …". */
function expectation(schema: unknown): string {
  const { description, enum: choices, type } = asObject(schema);
  if (choices) return `one of ${listWords(asTexts(choices), 'or')}`;
  const types = asTexts(type).map((name) => TYPE_WORDS[name] ?? name);
  return asText(description) ?? (listWords(types, 'or') || 'given');
}
