import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { Store } from '../../lib/store/store.ts';
import { ISSUES, issueRecord, jsonLines, repoWithBacklog, STORE } from '../support/backlog.ts';
import { scratchFolder } from '../support/sandbox.ts';

const line = (id, fields) => jsonLines([issueRecord(id, fields)]);
const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const utf16le = (text) => Buffer.from(text, 'utf16le');

function storeWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  const damage = [];
  const store = new Store(folder, {
    onDamage: (found) => damage.push(found),
    onFirstUse: async () => {},
    onFirstWrite: async () => {},
  });
  return {
    store,
    damage,
    bytes: (name = 'issues.jsonl') => fs.readFileSync(path.join(folder, name)),
    titles: () => store.read(({ issues }) => issues.open().map(({ title }) => title)),
  };
}

const DAMAGED_LINES = {
  'cut short': '{"id":"X","title":"Cut sh',
  'a conflict marker': '<<<<<<< HEAD',
  'not an object': '[1, 2]',
  'without an id': '{"title":"No id"}',
  'full of NULs': '\0\0\0\0',
  'in another code page': Buffer.from('{"id":"X","title":"caf\xe9"}', 'latin1'),
};

for (const [name, damaged] of Object.entries(DAMAGED_LINES)) {
  test(`a line that is ${name} is reported, skipped, and kept byte for byte`, async () => {
    const { store, damage, bytes, titles } = storeWith({
      'issues.jsonl': bytesOf(line('A'), damaged, '\n', line('B')),
    });
    assert.deepEqual(await titles(), ['Issue A', 'Issue B']);
    assert.deepEqual(
      damage.map(({ file, line }) => [file, line]),
      [['issues.jsonl', 2]],
    );
    await store.write(({ issues }) => {
      issues.update('A', { title: 'Café' });
      issues.update('B', { status: 'completed' });
      issues.add(issueRecord('C'));
    });
    assert.ok(bytes().includes(bytesOf('\n', damaged, '\n')));
    assert.deepEqual(await titles(), ['Café', 'Issue C']);
  });
}

test('a new record is not glued to a last line that has no line end', async () => {
  const { store, bytes } = storeWith({ 'issues.jsonl': '{"id":"X","ti' });
  await store.write(({ issues }) => issues.add(issueRecord('A')));
  assert.equal(bytes().toString(), `{"id":"X","ti\n${line('A')}`);
});

const ENCODINGS = {
  'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'UTF-16LE and CRLF': (text) => utf16le(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
  'UTF-16BE': (text) => utf16le(`\uFEFF${text}`).swap16(),
  'UTF-16LE without a mark': utf16le,
};

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`a file with ${name} is read past damage, and written back the same way`, async () => {
    const text = `${line('A', { title: 'Café 写真' })}\0\0broken\n`;
    const { store, bytes, titles } = storeWith({ 'issues.jsonl': encode(text) });
    assert.deepEqual(await titles(), ['Café 写真']);
    await store.write(({ issues }) => issues.add(issueRecord('B')));
    assert.deepEqual(bytes(), encode(text + line('B')));
  });
}

test('a UTF-16 file that is cut inside a character loses only its last line', async () => {
  const cut = utf16le(`\uFEFF${line('A')}${line('B')}`).subarray(0, -9);
  const { store, bytes, titles } = storeWith({ 'issues.jsonl': cut });
  await store.write(({ issues }) => issues.add(issueRecord('C')));
  assert.deepEqual(await titles(), ['Issue A', 'Issue C']);
  assert.deepEqual(bytes().subarray(0, cut.length), cut);
});

test('unknown keys survive a change and a move to history, long numbers included', async () => {
  const extra = '"theirs":{"deep":[1,null]},"__proto__":{"x":1},"snowflake":1234567890123456789';
  const untouched = '{ "id": "B",   "title": "caf\\u00e9" }\n';
  const { store, bytes } = storeWith({ 'issues.jsonl': `{"id":"A","title":"A",${extra}}\n${untouched}` });
  await store.write(({ issues }) => issues.update('A', { priority: 1 }));
  await store.write(({ issues }) => issues.update('A', { status: 'completed' }));
  assert.ok(bytes('issue-history.jsonl').includes(extra));
  assert.equal(bytes().toString(), untouched);
});

const TODAY = `ISS-${new Date().toISOString().slice(0, 10).replaceAll('-', '')}`;
const TRACES = {
  history: { 'issue-history.jsonl': line(`${TODAY}-007`) },
  'a damaged line': { 'issues.jsonl': `{"id":"${TODAY}-007","ti\n` },
  'a UTF-16 line that a shell appended': { 'issues.jsonl': bytesOf(line('A'), utf16le(line(`${TODAY}-007`))) },
  'a solutions file': { [`solutions/${TODAY}-007.jsonl`]: '' },
  'a store that also has an id too long to count from': {
    'issues.jsonl': line(`${TODAY}-007`) + line(`${TODAY}-${'9'.repeat(24)}`),
  },
};

for (const [name, files] of Object.entries(TRACES)) {
  test(`numbering goes on after an id found in ${name}`, async () => {
    assert.equal(await storeWith(files).store.read(({ issues }) => issues.nextId()), `${TODAY}-008`);
  });
}

test('the command line names the file and line of damage, and keeps standard output clean', async () => {
  const repo = repoWithBacklog({});
  repo.write(ISSUES, `${line('A')}\n{oops\n`);
  const { code, stdout, stderr } = await repo.run(['issue', 'list', '--json']);
  assert.equal(code, 0);
  assert.equal(JSON.parse(stdout).issues.length, 1);
  assert.match(stderr, /issues\.jsonl:3 is damaged/);
});

test('a damaged queue index is set aside, not overwritten', async () => {
  const repo = repoWithBacklog({ A: { files: ['a.js'] } });
  repo.write(`${STORE}/queues/index.json`, '{"queues": [');
  await repo.ok(['queue', 'form']);
  assert.ok(Object.values(repo.snapshot()).includes('{"queues": ['));
  assert.equal(JSON.parse(repo.read(`${STORE}/queues/index.json`)).queues.length, 1);
});

test('a store from a newer format version is refused, unchanged', async () => {
  const repo = repoWithBacklog({ A: { files: ['a.js'] } });
  repo.write(`${STORE}/pathways.json`, { format_version: 2 });
  const before = repo.snapshot();
  for (const command of ['issue list', 'issue create --title New', 'queue form']) {
    assert.match(await repo.refused(command.split(' ')), /format version 2[\s\S]*Update Pathways/);
  }
  assert.deepEqual(repo.snapshot(), before);
});
