import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { compile } from 'json-schema-to-typescript';
import { marketplaceFile } from './installed-hooks.ts';
import { ROOT } from './paths.ts';
import { cliReference, ruleReference } from './references.ts';

export async function derivedFiles() {
  return new Map([
    [path.join(ROOT, 'lib/schemas/types.ts'), await schemaTypes()],
    [path.join(ROOT, 'docs/cli.md'), cliReference()],
    [path.join(ROOT, 'docs/lint-rules.md'), ruleReference()],
    [path.join(ROOT, '.claude-plugin/marketplace.json'), marketplaceFile()],
  ]);
}

async function schemaTypes() {
  const schemas = readdirSync(path.join(ROOT, 'schemas')).map((file) => ({
    name: path.basename(file, '.schema.json'),
    schema: JSON.parse(readFileSync(path.join(ROOT, 'schemas', file), 'utf8')),
  }));
  const options = { bannerComment: '', ignoreMinAndMaxItems: true, style: { singleQuote: true, printWidth: 120 } };
  const types = await Promise.all(schemas.map(({ name, schema }) => compile(schema, name, options)));
  return [
    '// Derived from schemas/ by `npm run generate`. Change the schemas, not this file.\n',
    `export interface Schemas {\n${schemas.map(({ name, schema }) => `  ${name}: ${schema.title};\n`).join('')}}\n`,
    ...types.map((code) => code.replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')),
  ].join('\n');
}
