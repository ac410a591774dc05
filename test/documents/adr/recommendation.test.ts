import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { parseAdr } from '../../../lib/documents/adr/parse.ts';
import { isUndecided } from '../../../lib/documents/adr/recommendation.ts';
import { seedAdr } from '../../../lib/documents/adr/seed.ts';
import { summariseAdr } from '../../../lib/documents/adr/summary.ts';
import { parseDiagram } from '../../../lib/mermaid/parser.ts';
import { ROOT } from '../../support/paths.ts';
import { ADR, ADR_FILE, swap } from '../samples.ts';

const TEMPLATE = readFileSync(`${ROOT}/templates/adr.md`, 'utf8');
const SURVEYED = ADR.slice(ADR.indexOf('## Problem'));
const SOLUTION = '## Proposed solution\n\nTake a **lock**.\n\n### Steps\n\nFirst this.\n';
const seeded = (body, more = {}) =>
  seedAdr(
    { pid: { prefix: 'TRAY', number: 42 }, title: 'Fix', body, status: 'Proposed', ...more },
    TEMPLATE,
    parseDiagram,
  );
const decisionOf = (text) => summariseAdr(parseAdr(text), ADR_FILE).decision;

test("the issue's solution is recommended, and the survey's proposal stays as rejected", async () => {
  const text = await seeded(`${SURVEYED}\n${SOLUTION}`);
  assert.equal(decisionOf(text), "Proposal B — The issue's solution. Recommended: Proposal B. Take a lock.");
  assert.match(
    text,
    /Share it `\[cheap\]`\n\n\*\*Verdict:\*\* Rejected[\s\S]*\*\*Formerly recommended:\*\* A, because/,
  );
  assert.match(decisionOf(await seeded(SURVEYED)), /Share it\. Recommended: A, because/);
});

test('solutions that gave way are rejected alternatives, whatever they recommend', async () => {
  const body = `## Problem\n\nA race.\n\n${SOLUTION}\n## Earlier solution\n\nSleep.\n\n## Proposals\n\nPray.\n`;
  const text = await seeded(body, { earlier: ['**Recommended:** retry.'] });
  assert.equal(decisionOf(text), 'Recommended: Proposal A. Take a lock.');
  assert.match(text, /## Rejected alternatives[\s\S]*Pray\.[\s\S]*Sleep\.[\s\S]*Formerly recommended:\*\* retry/);
});

test("a maintainer's answer stands beside the open questions, and a stranger's does not", async () => {
  const comments = [
    { author: 'owner', author_can_write: true, body: 'A fortnight.\n\n**Recommended:** no' },
    { author: 'stranger', author_can_write: false, body: 'For ever.' },
  ];
  const text = await seeded(`${SURVEYED}\n## Open questions\n\n- [ ] How long?\n`, { comments });
  assert.match(text, /How long\?[\s\S]*- owner: A fortnight\./);
  assert.doesNotMatch(text, /For ever/);
  assert.match(decisionOf(text), /A, because it is small/);
});

test('only template text in the decision itself leaves an ADR undecided', async () => {
  const blank = await seeded('## Problem\n\nA race.\n');
  const recommending = (words) => swap(blank, /\*\*Recommended.*/, words);
  const cases = [
    [blank, true],
    [recommending(''), true],
    [recommending('**Recommended:**'), true],
    [recommending('**Recommended:** A'), true],
    [recommending('**Recommended:** TBD'), true],
    [recommending('**Recommended:** A, because TODO: why'), true],
    [`${ADR}\n## Decision\n\nTODO: say\n`, true],
    [recommending('**Recommended:** Ban `TODO: x` comments.'), false],
    [`${blank}\n## Decision\n\nTake a lock.\n`, false],
    [swap(ADR, 'Shared failure', 'TODO: what it costs'), false],
    [swap(ADR, /\*\*Recommended.*/, ''), false],
    [await seeded(SOLUTION), false],
  ];
  for (const [text, expected] of cases) assert.equal(isUndecided(parseAdr(text)), expected, text);
});
