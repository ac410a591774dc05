import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { parseDiagram } from '../../lib/mermaid/parser.ts';
import { HISTORY, ISSUES, issueRecord, jsonLines, recordsIn, repoWithBacklog, STORE } from '../support/backlog.ts';

const CHAIN = {
  A: { files: ['a.js'] },
  B: { files: ['./A.js'] },
  C: { files: ['c.js'], depends_on: ['B'] },
  D: { files: ['d.js'] },
};
const indexOf = (repo) => JSON.parse(repo.read(`${STORE}/queues/index.json`));

describe('queue form and queue dag', { concurrency: 2 }, () => {
  test('form writes the queue and the index, and marks the issues queued', async () => {
    const repo = repoWithBacklog(CHAIN);
    const { queue_id, queues, left_out, warnings, ...summary } = await repo.json(['queue', 'form']);
    assert.match(queue_id, /^QUE-\d{8}-\d{6}$/);
    assert.deepEqual(summary, {
      total_solutions: 4,
      total_tasks: 4,
      execution_groups: [
        { id: 'P1', type: 'parallel', count: 2 },
        { id: 'S2', type: 'sequential', count: 1 },
        { id: 'S3', type: 'sequential', count: 1 },
      ],
      conflicts_resolved: 1,
      issues_queued: ['A', 'B', 'D', 'C'],
    });
    assert.ok(repo.exists(`${STORE}/queues/${queue_id}.json`));
    assert.equal(indexOf(repo).active_queue_id, queue_id);
    assert.deepEqual(
      recordsIn(repo, ISSUES).map(({ status }) => status),
      Array(4).fill('queued'),
    );
    const again = await repo.json(['queue', 'form']);
    assert.deepEqual([again.queue_id, again.total_solutions, again.issues_queued], [null, 0, []]);
  });

  test('queues formed at the same moment do not overwrite each other', async () => {
    const repo = repoWithBacklog(CHAIN);
    const formed = await Promise.all(['A', 'D'].map((id) => repo.json(['queue', 'form', '--issue', id])));
    for (const { queue_id, issues_queued } of formed) {
      assert.deepEqual(JSON.parse(repo.read(`${STORE}/queues/${queue_id}.json`)).issue_ids, issues_queued);
    }
    assert.equal(indexOf(repo).queues.length, 2);
  });

  test('--queues numbers the queues, and a dry run writes none', async () => {
    const repo = repoWithBacklog(CHAIN);
    const before = repo.snapshot();
    const { queues } = await repo.json(['queue', 'form', '--queues', '3', '--dry-run']);
    assert.deepEqual(
      queues.map(({ queue_id, issues_queued }) => `${queue_id.slice(-2)} ${issues_queued}`),
      ['-1 A,B,C', '-2 D'],
    );
    assert.deepEqual(repo.snapshot(), before);
  });

  test('issues that cannot go ahead are left out with a warning, and so are their dependants', async () => {
    const repo = repoWithBacklog({
      CHAINED: { files: ['a'], depends_on: ['EARLY'] },
      EARLY: { files: ['a'], depends_on: ['OPEN'] },
      LOST: { status: 'planned', bound_solution_id: 'SOL-GONE' },
      OPEN: {},
      EMPTY: { files: [], depends_on: ['DONE'] },
    });
    repo.write(HISTORY, jsonLines([issueRecord('DONE', { status: 'completed' })]));
    const { stdout, stderr } = await repo.run(['queue', 'form', '--json']);
    assert.deepEqual(JSON.parse(stdout).issues_queued, ['EMPTY']);
    for (const warning of [
      /LOST .*SOL-GONE is missing/,
      /EARLY .*depends on OPEN/,
      /CHAINED .*depends on EARLY/,
      /EMPTY .*empty footprint/,
    ]) {
      assert.match(stderr, warning);
    }
  });

  test('a cycle is printed and nothing is written', async () => {
    const repo = repoWithBacklog({ ...CHAIN, B: { files: ['b'], depends_on: ['C'] } });
    const before = repo.snapshot();
    assert.match(await repo.refused(['queue', 'form']), /B → C → B/);
    assert.deepEqual(repo.snapshot(), before);
  });

  test('dag shows every batch, and why each item waits', async () => {
    const repo = repoWithBacklog(CHAIN);
    await repo.ok(['queue', 'form']);
    const dag = await repo.json(['queue', 'dag']);
    assert.deepEqual(dag.parallel_batches, [['S-1', 'S-3'], ['S-2'], ['S-4']]);
    assert.deepEqual(dag.edges, [
      { from: 'S-1', to: 'S-2', kind: 'turn' },
      { from: 'S-2', to: 'S-4', kind: 'need' },
    ]);
    assert.match(
      await repo.ok(['queue', 'dag']),
      /Batch 2\n.*S-2.*\n.*after S-1.*a\.js[\s\S]*Batch 3\n.*S-4.*\n.*needs S-2/i,
    );
    assert.match(await repo.refused(['queue', 'dag', 'QUE-NONE']), /no queue QUE-NONE/);
  });

  test('dag --mermaid parses whatever the titles hold', async () => {
    const titles = [
      '"]; end --> x["',
      '`<img src=x>` &amp; #35;',
      '%%{init: {}}%%\nclick n1',
      'a\\nb | {c} 写真 🎉',
      '',
    ];
    const repo = repoWithBacklog(Object.fromEntries(titles.map((title, n) => [`I${n}`, { title, files: ['a'] }])));
    await repo.ok(['queue', 'form']);
    const diagram = await repo.ok(['queue', 'dag', '--mermaid']);
    assert.equal(await parseDiagram(diagram), undefined);
    assert.equal(diagram.match(/^ {2}n\d\["[^"]*"\]$/gm).length, titles.length);
    assert.doesNotMatch(diagram, /<img|%%/);
  });
});
