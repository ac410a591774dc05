import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { adrPath, formatPid } from '../../../lib/documents/names/pid.ts';
import { parseReference } from '../../../lib/documents/names/reference.ts';
import { slugify } from '../../../lib/documents/names/slug.ts';
import {
  branchName,
  DEFAULT_NAMING,
  namingProblems,
  prTitle,
  worktreePath,
} from '../../../lib/documents/names/templates.ts';

test('slugs fold accents, and are cut between words at 50 characters', () => {
  for (const [title, slug] of [
    ['Fix Auth Race', 'fix-auth-race'],
    ['  Crème -- brûlée, Straße!', 'creme-brulee-strasse'],
    ['../../etc', 'etc'],
    ['日本語 🎉', 'issue'],
    [`${'a'.repeat(45)} bcde f`, `${'a'.repeat(45)}-bcde`],
    [`${'a'.repeat(45)} bcdef`, 'a'.repeat(45)],
    ['a'.repeat(60), 'a'.repeat(50)],
  ]) {
    assert.equal(slugify(title), slug);
  }
});

test('every spelling names the same issue', () => {
  for (const name of [
    'TRAY-42',
    'tray-42',
    '#42',
    '42',
    'GH-42',
    'acme/tray#42',
    'TRAY-42.1',
    'https://github.com/acme/tray/issues/42#issuecomment-7',
  ]) {
    const { prefix = 'TRAY', number } = parseReference(name, DEFAULT_NAMING, ['TRAY']);
    assert.equal(formatPid({ prefix, number }), 'TRAY-42', name);
  }
});

const title = fc.oneof(
  fc.string({ unit: 'grapheme', minLength: 1 }),
  fc
    .array(
      fc.constantFrom(
        'fix',
        '7',
        '(#9)',
        'TRAY-3',
        'issue-5',
        'a/b',
        'é',
        ':',
        '$&',
        '{n}',
        'docs/adr/TRAY-8-x.md',
        '/threads/TRAY-6/a',
      ),
      { minLength: 1 },
    )
    .map((words) => words.join(' ')),
);
const work = fc.record({
  pid: fc.record({ prefix: fc.constantFrom('TRAY', 'A', 'K8S', 'V2'), number: fc.integer({ min: 1, max: 99_999 }) }),
  title: title.filter((text) => text.trim()),
  type: fc.constantFrom(undefined, 'fix'),
  feature: fc.constantFrom(undefined, 'src/auth', 'apps/web-2'),
  repo: fc.constantFrom('tray', 'my app-3'),
});

for (const templates of [
  {},
  {
    branch: '{type}/issue-{n}-{slug}',
    pr: '{type}({scope}): {title} (#{n})',
    worktree: '../worktrees/{repo}/{branch}',
  },
  { branch: '{slug}-{n}', pr: '{title} [{pid}]', worktree: '~/work/{repo}-{pid}' },
  { branch: '{scope}/{pid}/{slug}', pr: '#{n}: {title}', worktree: '.worktrees/{n}' },
  { branch: '{n}-{slug}', pr: '[{pid}] {title}', worktree: '../{branch}' },
]) {
  test(`the PID is read back from every name under ${JSON.stringify(templates)}`, () => {
    const naming = { ...DEFAULT_NAMING, ...templates };
    assert.deepEqual(namingProblems(naming), []);
    const property = fc.property(work, (given) => {
      const named = { ...given, slug: slugify(given.title) };
      assert.match(named.slug, /^(?=.{1,50}$)[a-z0-9]+(-[a-z0-9]+)*$/);
      const branch = branchName(naming, named);
      const adr = adrPath(formatPid(given.pid), named.slug, given.feature);
      for (const name of [branch, prTitle(naming, named), worktreePath(naming, named, branch), adr]) {
        const { prefix = given.pid.prefix, number } = parseReference(name, naming, [given.pid.prefix]) ?? {};
        assert.deepEqual({ prefix, number }, { ...given.pid }, name);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 400 });
  });
}

test('a template that would hide the number is refused', () => {
  for (const branch of ['{slug}', '{prefix}{n}', '{slug}-{n}-{slug}', '{n}-{slgu}']) {
    assert.match(namingProblems({ ...DEFAULT_NAMING, branch })[0], /^naming\.branch /);
  }
});
