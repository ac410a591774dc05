import assert from 'node:assert/strict';
import { test } from 'node:test';
import { filledBody, templateAmong } from '../../../lib/documents/pull/body.ts';
import { criteriaIn } from '../../../lib/documents/pull/criteria.ts';
import { repeats } from '../../../lib/documents/pull/journal.ts';
import { proseProblems, proseShape, withCriteria } from '../../../lib/documents/pull/prose.ts';
import { requirementRows } from '../../../lib/documents/pull/report.ts';
import { sizeUp } from '../../../lib/flows/pull/facts.ts';
import { problemsWith } from '../../../lib/schemas/validate.ts';

const visible = (body) =>
  body
    .replace(/<!-- \/?pathways.*? -->/g, '')
    .replace(/\n+/g, '\n')
    .trim();
const linesOf = (file) => (file === 'a.js' ? 5 : undefined);

test('criteria are found however the issue labels them', () => {
  const cases = {
    '### Acceptance Criteria\r\n1. a\r\n   - `b`\r\n#### More\r\n- [x] c\r\n### Notes\r\n- d': ['a', 'b', 'c'],
    '**Acceptance criteria:**\n- a\n\nLater:\n- b': ['a'],
    'It fails.\nAcceptance criteria:\n- a': ['a'],
    '**Done when** it works.': ['it works.'],
    '## Definition of done\n\nIt works.': ['It works.'],
    '## Acceptance\n\n| In | Out |\n|-|-|\n| 1 | 2 |': ['1, 2'],
    '- [ ] a\n- b\n\n## Open questions\n- [ ] why?': ['a'],
    '```\n## Acceptance criteria\n- [ ] a\n```': [],
  };
  for (const [body, expected] of Object.entries(cases)) assert.deepEqual(criteriaIn(body), expected, body);
});

test('a report is minimal only under the limit, in one area, with no new module', () => {
  const before = ['src/auth/a.js', 'src/upload/b.js'];
  const reasons = (lines, ...paths) =>
    sizeUp(
      paths.map((path, at) => ({ path, added: at ? 0 : lines, removed: 0 })),
      before,
      100,
    ).reasons;
  assert.deepEqual(reasons(99, 'src/auth/a.js', 'src/auth/new.js', 'test/new/a.test.js', 'README.md'), []);
  assert.deepEqual(reasons(100, 'src/auth/a.js'), ['100 changed lines']);
  assert.deepEqual(reasons(1, ...before), ['2 areas']);
  assert.deepEqual(reasons(1, 'src/net/c.js'), ['a new module']);
});

test('prose is held to the criteria and to the tree', () => {
  const criteria = [{ id: 'AC1', text: 'a' }];
  const problems = (row, tier = 'minimal') =>
    proseProblems(
      { summary: 's', requirements: [{ id: 'AC1', status: 'Met', ...row }] },
      tier,
      criteria,
      linesOf,
    ).join();
  for (const place of ['a.js', './a.js:5', 'a.js#L1-L5']) assert.equal(problems({ evidence: [place] }), '');
  for (const place of ['a.js:0', 'a.js:2-6', 'b.js', '', 'https://example.com'])
    assert.match(problems({ evidence: [place] }), /cites/);
  assert.match(problems({}), /needs evidence/);
  assert.match(problems({ status: 'Partially Met' }), /needs a note/);
  assert.match(problems({ id: 'AC2' }), /no row for AC1.*which no criterion has/);
  assert.match(problems({ evidence: ['a.js'] }, 'full'), /^connections is needed.*verify is needed/);
  assert.match(
    problemsWith('prose', proseShape('full', criteria)).join(),
    /^requirements\[0\]\.status should be one of/,
  );
});

test('a verdict stays with its criterion when the issue gains another before it', () => {
  const prose = withCriteria({ summary: 's', requirements: [{ id: 'AC1', status: 'Met', evidence: ['a.js'] }] }, [
    { id: 'AC1', text: 'old' },
  ]);
  const rows = requirementRows(
    [
      { id: 'AC1', text: 'new' },
      { id: 'AC2', text: 'old' },
    ],
    prose,
    linesOf,
  );
  assert.deepEqual(
    rows.map(({ status }) => status),
    ['Not Addressed', 'Met'],
  );
});

test('an internal decision is recognised through case and markup, and not in a few shared words', () => {
  const decision = { title: 'Drop Initech', why: 'They have not paid us since the spring' };
  for (const text of ['We **drop** `initech`.', 'who HAVE not\npaid us since May'])
    assert.ok(repeats(text, decision), text);
  assert.ok(!repeats('They have not replied, so drop it', decision));
  assert.ok(repeats('因为客户要求保密处理', { title: '-', why: '客户要求保密' }));
  assert.ok(!repeats('', { title: '-', why: '?' }));
});

test('parts go under the headings of the template, and what people wrote survives, even inside a part', () => {
  const template = '## Type of change\n- [ ] Fix\n## Summary\nE.g. fixes #12\n## Related issues\n## How was it tested?';
  const parts = {
    links: 'Closes #1',
    report: '### What to test\n\nR $& <!-- /pathways:report -->',
    checks: 'C',
    sessions: 'S',
  };
  const first = filledBody(`${filledBody('', { links: 'Closes #1' })}\n\nHello`, parts, template);
  assert.equal(
    visible(first),
    'Hello\n## Type of change\n- [ ] Fix\n## Summary\nE.g. fixes issue #12\n### What to test\nR $& &lt;!-- /pathways:report -->\n## Related issues\nCloses #1\n## How was it tested?\nC\nS',
  );
  assert.equal(filledBody(first, parts, template), first);
  const second = filledBody(first.replace('\nC\n', '\nC\nAlso by hand.\n'), { checks: 'D', sessions: '' }, template);
  assert.match(visible(second), /tested\?\nD\nAlso by hand\.$/);
  assert.equal(filledBody(second, { checks: 'D' }), second);
  assert.equal(
    visible(filledBody('## Summary\n```\nopen', { report: 'R' }, template)),
    '## Summary\n```\nopen\n```\nR',
  );
});

test('the template is looked for where GitHub looks', () => {
  assert.equal(
    templateAmong(['docs/pull_request_template.md', '.github/PULL_REQUEST_TEMPLATE.md']),
    '.github/PULL_REQUEST_TEMPLATE.md',
  );
  assert.equal(templateAmong(['.github/PULL_REQUEST_TEMPLATE/a.md']), '.github/PULL_REQUEST_TEMPLATE/a.md');
  assert.equal(templateAmong(['.github/PULL_REQUEST_TEMPLATE/a.md', '.github/PULL_REQUEST_TEMPLATE/b.md']), undefined);
});
