import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { seedAdr } from '../../../lib/documents/adr/seed.ts';
import { parseDiagram } from '../../../lib/mermaid/parser.ts';
import { ROOT } from '../../support/paths.ts';
import { ADR, ADR_FILE, lint, mermaid } from '../samples.ts';

const TEMPLATE = readFileSync(`${ROOT}/templates/adr.md`, 'utf8');

async function seeded(title, body) {
  const seed = { pid: { prefix: 'TRAY', number: 42 }, title, body, date: '2026-12-21', status: 'Proposed' };
  const text = await seedAdr(seed, TEMPLATE, parseDiagram);
  assert.deepEqual(
    (await lint(text, ADR_FILE)).filter(({ severity }) => severity === 'error'),
    [],
    text,
  );
  return text;
}

const table = (id) => `| ID | Smell |\n|---|---|\n| ${id} | Slow |`;
const BLOCKS = [
  '## Problem',
  '## Proposals',
  '## Proposed solution',
  '### Option',
  '# Top',
  'Text\n---',
  '**Closes:** TRAY-9.9',
  '{{closes}} $&',
  '```',
  '<!--',
  '<pre>',
  table('BOOT-1'),
  table('x'),
  mermaid('flowchart LR\n  a[b(c)]'),
  `> ${mermaid('').replaceAll('\n', '\n> ')}`,
  ADR,
];

test('a seeded ADR has no errors, whatever the title and the body hold', async () => {
  const property = fc.asyncProperty(
    fc.string({ minLength: 1 }),
    fc.array(fc.constantFrom(...BLOCKS), { maxLength: 6 }),
    async (title, blocks) => {
      await seeded(title, blocks.join('\n\n'));
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 60 });
  await seeded('Deep', `## Problem\n\n${'>'.repeat(5000)} a`);
});

test("it takes over the issue's problem and solution", async () => {
  const text = await seeded('Fix', '## Problem\r\n\r\nTokens race.\r\n\r\n## Proposed solution\r\n\r\nShare it.\r\n');
  assert.match(text, /## Problem\n\nTokens race\.[\s\S]*### Proposal A.*\n\nShare it\./);
});
