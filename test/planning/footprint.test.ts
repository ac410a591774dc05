import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { NOTHING_KNOWN, overlap } from '../../lib/planning/footprint/overlap.ts';
import { takeTurns } from '../../lib/planning/footprint/turns.ts';
import { footprintOf } from '../../lib/planning/solution.ts';

const ROOT = '/home/dev/my tray';
const keysOf = (task, root = ROOT) => footprintOf({ tasks: [task] }, root).map(({ key }) => key);

const SPELLINGS = [
  (file) => file,
  (file) => `./${file}`,
  (file) => file.toUpperCase(),
  (file) => `.\\${file.replaceAll('/', '\\')}`,
  (file) => `${ROOT}/${file}`,
  (file) => `${ROOT}/${file}:12-30 - a remark`,
  (file) => `other/..//${file}`,
  (file) => `${file}:12`,
  (file) => `${file}:12-30 - a remark`,
  (file) => `${file}:12 - as in lib/b.js`,
  (file) => `${file} - a remark`,
  (file) => `${file} (new file)`,
  (file) => `${file}#L3-L9`,
  (file) => ` \`${file}\` `,
  (file) => file.normalize('NFD'),
];

for (const file of ['a', 'src/a.js', 'docs/café notes.md', 'app/(shop)/[id]/page.tsx', '.env', 'bin/run']) {
  test(`every spelling of ${file} is one file, wherever a task gives it`, () => {
    for (const entry of SPELLINGS.map((spell) => spell(file))) {
      for (const task of [
        { files: [{ path: entry }] },
        { files: [entry] },
        { modification_points: [{ file: entry }] },
        { modification_points: [entry] },
      ]) {
        assert.deepEqual(keysOf(task), [file], JSON.stringify(task));
      }
    }
  });
}

test('a Windows path inside the repository is read too', () => {
  assert.deepEqual(keysOf({ files: ['c:\\Dev\\tray\\src\\a.js:3'] }, 'C:\\dev\\tray'), ['src/a.js']);
});

test('files wins over modification_points, and prose gives only the paths that it names', () => {
  assert.deepEqual(keysOf({ files: ['a.js'], modification_points: ['b.js'] }), ['a.js']);
  assert.deepEqual(keysOf({ files: [], modification_points: ['b.js'] }), ['b.js']);
  assert.deepEqual(keysOf({ modification_points: ['Update src/a.js and b.js.', 'Tidy the docs'] }), [
    'src/a.js',
    'b.js',
  ]);
});

for (const [a, b, expected] of [
  ['src', 'src/deep/a.js', true],
  ['src/', 'src/a.js', true],
  ['src', 'src2/a.js', false],
  ['.', 'a.js', true],
  ['src/*.js', 'src/a.js', true],
  ['src/*.js', 'src/a.css', false],
  ['src/*.js', 'src/deep/a.js', false],
  ['src/**/*.js', 'src/a.js', true],
  ['src/**.js', 'src/deep/a.js', true],
  ['**/*.js', 'src/deep', true],
  ['src/a*', 'src/*.js', true],
  ['src/*.js', 'src/*.css', false],
  ['src/{a,b}.js', 'src/b.js', true],
  ['src/{a,b}.js', 'src/c.js', false],
  ['src/?.js', 'src/ab.js', false],
  ['src/[ab].js', 'src/a.js', true],
  ['src/[a-c].js', 'src/d.js', false],
  ['app/[id]/page.tsx', 'app/[id]/*.tsx', true],
  ['app/[id]/page.tsx', 'app/[id]', true],
  ['app/[id]/page.tsx', 'app/about/page.tsx', false],
]) {
  test(`${a} and ${b} ${expected ? 'overlap' : 'do not overlap'}`, () => {
    for (const pair of [
      [a, b],
      [b, a],
    ]) {
      assert.equal(overlap(...pair), expected);
      assert.equal(takeTurns(pair, (path) => [path], NOTHING_KNOWN).after.get(pair[1]).size, Number(expected));
    }
  });
}

test('no entry crashes or stalls the reading of a footprint', () => {
  const piece = fc.constantFrom(...'a / \\ . .. * ** ? { } , [ ] ( ) : :1 - ` #L 1..9999999 .js \0 \n'.split(' '), ' ');
  const phrase = fc.array(piece, { minLength: 1, maxLength: 8 }).map((pieces) => pieces.join(''));
  const entry = fc
    .tuple(phrase, fc.constantFrom(1, 1, 3, 300, 50_000), phrase)
    .map(([repeated, times, end]) => repeated.repeat(times) + end);
  const check = (entries, junk) => {
    const started = process.cpuUsage();
    const tasks = [{ files: entries }, { modification_points: entries }, { files: junk, modification_points: junk }];
    const footprints = tasks.map((task) => footprintOf({ tasks: [task] }, ROOT).map(({ path }) => path));
    takeTurns(footprints, (paths) => paths, NOTHING_KNOWN);
    assert.ok(process.cpuUsage(started).user < 2_000_000);
  };
  const examples = [
    [[`${'a/'.repeat(200_000)}a`, '**/'.repeat(300)], null],
    [['{a,b}'.repeat(5) + '/*'.repeat(480), `${'{c,*}'.repeat(5) + '/*'.repeat(480)}.x`], null],
  ];
  fc.assert(fc.property(fc.array(entry, { maxLength: 3 }), fc.jsonValue(), check), {
    seed: 1,
    numRuns: 200,
    examples,
    endOnFailure: true,
  });
});
