import assert from 'node:assert/strict';
import { test } from 'node:test';
import { verb } from '../../lib/cli/command.ts';
import { choice, integer, json, required, text, toggle, word, words } from '../../lib/cli/params.ts';
import { readInput, tokenise } from '../../lib/cli/parse.ts';
import { Sandbox } from '../support/sandbox.ts';

const sample = verb({
  name: 'sample',
  args: { id: required(word('ID', 'An id')) },
  flags: {
    body: text('Text'),
    data: json('JSON'),
    count: integer('A number'),
    tags: words('A,B', 'Words'),
    kind: choice(['fix', 'feat'], 'A choice'),
    dryRun: toggle('A switch'),
  },
});
const parse = async (...args) => readInput(sample, tokenise(sample, args));
const repo = new Sandbox({ commit: false });

test('each kind of flag gets its value', async () => {
  const line = '--count=2 X --tags a,b --tags c --kind FIX --dry-run --data {"a":1} --body -item';
  assert.deepEqual(await parse(...line.split(' ')), {
    json: false,
    id: 'X',
    body: '-item',
    data: { a: 1 },
    count: 2,
    tags: ['a', 'b', 'c'],
    kind: 'fix',
    dryRun: true,
  });
  assert.equal((await parse('--', '--odd')).id, '--odd');
});

test('text and JSON come from files as editors and models save them', async () => {
  const body = repo.write('body.md', Buffer.from('\uFEFFOne\r\nTwo', 'utf16le'));
  const data = repo.write('data.json', 'Here it is:\n```json\n{"a": 1}\n```\n');
  const input = await parse('X', '--body-file', body, '--data', data);
  assert.deepEqual([input.body, input.data], ['One\nTwo', { a: 1 }]);
});

for (const [line, message] of [
  ['--json', /Missing <id>/],
  ['X Y', /Unexpected argument "Y"/],
  ['X --dryrun', /Did you mean --dry-run/],
  ['X --dry-run=no', /takes no value/],
  ['X --body', /needs a value/],
  ['X --body --json', /needs a value/],
  ['X --body --count=2', /needs a value/],
  ['X --count 0', /whole number from 1/],
  ['X --kind chore', /fix or feat/],
  ['X --body a --body-file b', /not both/],
]) {
  test(`"${line}" is wrong usage`, () => assert.rejects(parse(...line.split(' ')), { exitCode: 2, message }));
}

test('exit codes tell success, refusal and wrong usage apart', async () => {
  assert.match(await repo.ok(['issue', 'create', '--help']), /^Usage: pathways issue create[\s\S]*--json/);
  assert.match(await repo.refused(['issue', 'status', 'NONE']), /no issue NONE/);
  assert.match(await repo.refused(['issue', 'lsit'], { code: 2 }), /Did you mean list/);
  assert.match(await repo.refused(['isue'], { code: 2 }), /Did you mean issue/);
  assert.match(await repo.refused(['issue'], { code: 2 }), /^Usage: pathways issue <verb>[\s\S]*\S\n$/);
  assert.match(await repo.refused(['issue', 'list'], { cwd: repo.home }), /not in a git repository/);
});

test('a dash reads standard input', async () => {
  const created = await repo.json(['issue', 'create', '--title', 'T', '--description', '-'], { input: '$(x) `y`' });
  assert.equal(created.context, '$(x) `y`');
});
