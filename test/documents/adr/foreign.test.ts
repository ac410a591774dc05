import assert from 'node:assert/strict';
import { test } from 'node:test';
import { placesAmong } from '../../../lib/documents/adr/places.ts';
import { readAdr, withSuccessors } from '../../../lib/documents/adr/record.ts';

const readAll = (files) =>
  withSuccessors(
    Object.entries(files).flatMap(
      ([name, text]) => readAdr({ path: `docs/adr/${name}`, home: '', text }, ['TRAY']) ?? [],
    ),
  ).map(({ summary }) => summary);
const read = (text, name = '0002-cents.md') => readAll({ [name]: text })[0];
const nygard = (status, decision = 'Use cents.') =>
  `# 2. Cents\n\nDate: 2025-03-01\n\n## Status\n\n${status}\n\n## Context\n\nSums drift.\n\n## Decision\n\n${decision}\n`;
const OUTCOME =
  '## Decision Drivers\n\n* Speed\n\n## Decision Outcome\n\nChosen option: "Cents", because\n\n* it is exact. Truly.\n* it is quick\n\n### Consequences\n\n* Good\n';
const CHOSEN = 'Chosen option: "Cents", because it is exact; it is quick.';

test('each convention gives its id, title, status, date and decision, however it was saved', () => {
  const DATE = '2025-03-01';
  const cases = [
    ['0002-cents.md', nygard('Accepted'), ['ADR-0002', 'Accepted', DATE, 'Use cents.']],
    [
      '0002-cents.md',
      `# Cents\n\n* Status: proposed\n* Date: ${DATE}\n\n${OUTCOME}`,
      ['ADR-0002', 'Proposed', DATE, CHOSEN],
    ],
    [
      '0002-cents.md',
      `---\nstatus: "rejected"\ndate: ${DATE}\n---\n# Cents\n\n${OUTCOME}`,
      ['ADR-0002', 'Rejected', DATE, CHOSEN],
    ],
    [
      '20250301-cents.md',
      `# Cents\n\n- Status: draft <!-- optional -->\n\n${OUTCOME}`,
      ['20250301-cents', 'Proposed', DATE, CHOSEN],
    ],
    [
      'cents.md',
      '---\nid: ARCH-001\ntitle: Cents\nrules: true\n---\n## Decision\n\nUse cents.\n',
      ['ARCH-001', 'Accepted', undefined, 'Use cents.'],
    ],
    [
      'adr002-cents.md',
      '# ADR002: Cents\n\n| | |\n|-|-|\n| Status | Obsolete |\n| Superseded by | N/A |\n\n### Decision\n\nUse cents.\n',
      ['ADR-002', 'Deprecated', undefined, 'Use cents.'],
    ],
    ['0002-cents/README.md', nygard('Accepted'), ['ADR-0002', 'Accepted', DATE, 'Use cents.']],
    [
      '0002-Cents.md',
      '# Architecture Decision Record\n\n## Context\n\nSums drift.\n',
      ['ADR-0002', 'Accepted', undefined, ''],
    ],
  ];
  for (const [name, text, expected] of cases) {
    for (const saved of [text, text.replaceAll('# ', '#\u00A0'), `\uFEFF${text.replaceAll('\n', '\r\n')}`]) {
      const { pid, title, status, date, decision } = read(saved, name);
      assert.deepEqual([title, pid, status, date, decision], ['Cents', ...expected], text);
    }
  }
});

test('a status is read as its authors meant it', () => {
  const cases = [
    ['', 'Accepted'],
    ['✅ **Accepted**.', 'Accepted'],
    ['On hold', 'Proposed', 'On hold'],
    ['Not accepted', 'Rejected', 'Not accepted'],
    ['Angenommen', 'Unknown', 'Angenommen'],
    ['~~Accepted~~ Deprecated', 'Deprecated'],
    ['- 2024-01-02 Proposed\n- 2024-02-03 Rejected', 'Rejected', '2024-02-03 Rejected'],
    ['Partly superseded by [3](0003-a.md)', 'Accepted', 'Partly superseded by 3'],
    ['Accepted\n\nAmended by [3. Tax](0003-a.md)', 'Accepted', 'Accepted; Amended by 3. Tax'],
    ['Supersedes [1. Floats](0001-a.md)', 'Accepted'],
    ['Accepted\n\nSuperceded by [3. Tax](0003-a.md)', 'Superseded'],
    ['Accepted, then superseded by ADR-3', 'Superseded'],
    ['Superseded by [3. Split into sections](0003-a.md)', 'Superseded'],
  ];
  for (const [written, status, words] of cases) {
    const adr = read(nygard(written));
    assert.deepEqual([adr.status, adr.status_text], [status, words], written);
  }
});

test('superseding holds when only one side says so, but not from a proposal or in part', () => {
  const successorOf = (older, newer, name = '0002-b.md') =>
    readAll({ '0001-a.md': nygard(older), [name]: newer, '0003-c.md': nygard('Accepted') }).map(
      (adr) => adr.superseded_by,
    );
  const cases = [
    ['Superseded by [Cents](./0002-b.md#top)', nygard('Accepted'), 'ADR-0002'],
    ['superseded by ADR 2', nygard('Accepted'), 'ADR-0002'],
    ['Superseded by ADR-0099', nygard('Accepted'), 'ADR-0099'],
    ['Accepted', nygard('Accepted\n\nSupersedes [1. A](0001-a.md), see also [3](0003-c.md)'), 'ADR-0002'],
    ['Accepted', `---\nsupersedes: [1]\n---\n${nygard('Accepted')}`, 'ADR-0002'],
    ['Accepted', `${nygard('Accepted')}\n## Links\n\n- Supersedes [A](0001-a.md)\n`, 'ADR-0002'],
    ['Accepted', nygard('Proposed\n\nSupersedes [1. A](0001-a.md)')],
    ['Accepted', nygard('Accepted\n\nSupersedes [1. A](0001-a.md) in part')],
    ['Accepted', nygard('Accepted\n\nReplaces 3 servers')],
    ['Partly superseded', nygard('Accepted\n\nSupersedes [1. A](0001-a.md)')],
  ];
  for (const [older, newer, by] of cases)
    assert.deepEqual(successorOf(older, newer), [by, undefined, undefined], older + newer);
  const ours = '# TRAY-5 Cents\n\n- **Status:** Accepted\n- **Supersedes:** ADR-0001\n';
  assert.equal(successorOf('Accepted', ours, 'TRAY-5-cents.md')[0], 'TRAY-5');
});

test('the decision is its first two sentences, with the list or the subsection that it leads into', () => {
  const long = 'We keep money in whole cents, e.g. 150 for one euro fifty, in every table. Floats are out.';
  const cases = [
    [`${long} A third.\n\nMore.`, long],
    ['We will:\n\n1. use cents\n2. round once', 'We will: use cents; round once.'],
    ['### Storage\n\nUse cents.\n\n### Consequences\n\nMore code.', 'Storage: Use cents.'],
  ];
  for (const [written, gist] of cases) assert.equal(read(nygard('Accepted', written)).decision, gist);
});

test('templates, indexes and notes are no ADRs, but a decision about a template is', () => {
  for (const name of [
    'README.md',
    'index.md',
    'template.md',
    'adr-template-bare.md',
    '0000-template.md',
    'templates/a.md',
  ])
    assert.equal(read(nygard('Accepted'), name), undefined, name);
  assert.equal(read('# {short title}\n\n## Decision Outcome\n\nChosen option: {x}\n', '0000-copy-me.md'), undefined);
  assert.equal(read(nygard('proposed | accepted | rejected'), 'blank.md'), undefined);
  assert.equal(read('# How we decide\n\nWe talk.\n', 'process.md'), undefined);
  for (const name of ['0012-use-a-template.md', '0013-template-engine.md', '0014-index.md'])
    assert.ok(read(nygard('Accepted'), name), name);
});

test('an ADR belongs to the folder that holds its ADR folder, and fixtures hold none', () => {
  const homes = {
    'doc/architecture/decisions/1.md': '',
    'docs/decisions/ui/1.md': '',
    'docs/site/docs/adr/1.md': '',
    'apps/web/.archgate/adrs/1.md': 'apps/web',
    'apps/web/docs/rfcs/1.md': 'apps/web',
    'apps/api/records/1.md': 'apps/api',
    'examples/fixtures/docs/adr/TRAY-1-a.md': 'examples/fixtures',
  };
  const others = [
    'docs/adr/a.png',
    'mydocs/adr/1.md',
    'vendor/a/docs/adr/1.md',
    'integration-tests/a/docs/adr/ADR-1-a.md',
  ];
  const folders = { declared: [{ folder: 'apps/api/records', home: 'apps/api' }], configured: ['rfcs'] };
  const places = placesAmong([...Object.keys(homes), ...others], folders, () => '');
  assert.deepEqual(Object.fromEntries(places.map(({ path, home }) => [path, home])), homes);
});
