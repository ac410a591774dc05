import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exampleSandbox } from '../../support/example.ts';
import { Sandbox } from '../../support/sandbox.ts';

const SURVEY = 'docs/pathways.html';
const errorsIn = async (sandbox, file) =>
  JSON.parse((await sandbox.run(['lint', file, '--json'])).stdout).findings.filter(
    ({ severity }) => severity === 'error',
  );

test('a new survey lints clean, whatever its areas are called', async () => {
  const sandbox = new Sandbox();
  const { file, added } = await sandbox.json(['survey', 'new', 'boot', 'Boot order', 'ui=<b>"UI" & [x]', '启动', '3D']);
  assert.equal(file, `${sandbox.temp}/tray-pathways.html`);
  assert.deepEqual(added, ['boot', 'boot-order', 'ui', 'area', '3d']);
  assert.deepEqual((await sandbox.json(['lint', file])).findings, []);
  const { areas } = await sandbox.json(['survey', 'areas']);
  assert.deepEqual(
    areas.map(({ title }) => title),
    ['Boot', 'Boot order', '<b>"UI" & [x]', '启动', '3D'],
  );
  assert.deepEqual(
    areas.map(({ smells }) => smells[0].id),
    ['BOOT-1', 'BOOT_2-1', 'UI-1', 'AREA-1', 'D-1'],
  );
  assert.match(
    await sandbox.ok(['survey', 'extract', 'order', '--pid', 'TRAY-3']),
    /\| TRAY-3\.1 \|[\s\S]*\*\*Closes:\*\* TRAY-3\.1\n/,
  );
});

test('a project keeps one survey: a second `new` adds to it, and --tracked moves it', async () => {
  const sandbox = new Sandbox();
  const { file } = await sandbox.json(['survey', 'new', 'boot']);
  sandbox.write(file, sandbox.read(file).replace('TODO: what changes.', 'Written by now.'));
  assert.deepEqual((await sandbox.json(['survey', 'new', 'boot', 'net', '--tracked'])).added, ['net']);
  assert.equal(sandbox.exists(file), false);
  assert.match(sandbox.read(SURVEY), /Written by now/);
  assert.deepEqual((await sandbox.json(['lint'])).findings, []);
  assert.match(await sandbox.refused(['survey', 'new', 'overview']), /cannot name an area/);
});

test('an area is named by its id or by words of its title, and an ambiguous name lists the candidates', async () => {
  const sandbox = new Sandbox();
  assert.match(await sandbox.refused(['survey', 'areas']), /no survey yet[\s\S]*survey new/);
  const empty = sandbox.write('empty-pathways.html', '');
  assert.match(await sandbox.refused(['survey', 'extract', 'boot', '--file', empty]), /has no areas[\s\S]*survey new/);
  await sandbox.ok(['survey', 'new', 'a=Cold boot', 'b=Warm boot', 'c=Sync']);
  assert.equal((await sandbox.json(['survey', 'extract', 'BOOT', 'war'])).area, 'b');
  assert.match(
    await sandbox.refused(['survey', 'extract', 'boot']),
    /fits 2 areas\.\n {2}a {2}Cold boot\n {2}b {2}Warm boot\n/,
  );
  assert.match(await sandbox.refused(['survey', 'extract', 'nope']), /no area "nope"[\s\S]*c {2}Sync/);
});

test('extract loses nothing, and renames a row ID wherever it is mentioned', async () => {
  const sandbox = exampleSandbox();
  const rich = `<p>Intro on BOOT-1, not BOOT-10 or UP-1, with <a href="https://x.example/BOOT-1">a link</a>, <del>gone</del>, a|b, x<sup>2</sup> and &lt;b&gt;.</p>
    <p><a href="#auth">Tokens</a></p> loose words <h3>Background</h3><ol start="3"><li>third<ul><li>nested <b>bold</b></li></ul></li></ol>
    <pre><code class="language-js">if (a &lt; b) {\n  // BOOT-1 \`\`\`\n}</code></pre>
    <table><caption>Timings</caption><tr><th>Step</th><th>ms</th></tr><tr><td>read<br>parse</td><td><ul><li>one</li><li>t|wo</li></ul></td></tr></table>
    <details><summary>Folded</summary><p>Inside the fold</p></details><dl><dt>Term</dt><dd>Meaning</dd></dl>
    <img src="shot.png" alt="A shot"><svg><text>Drawn</text></svg>`;
  const page = sandbox
    .read(SURVEY)
    .replace('<h2>Cold boot</h2>', `<h2>Cold boot</h2>${rich}`)
    .replace(
      /(<th>Smell<\/th>)(<\/tr>\s*<tr class="bad"><td class="pid">BOOT-1.*<\/td>)/,
      '$1<th>Owner</th>$2<td>platform</td>',
    )
    .replace('Reading --> Defaults: any error', 'Reading --> Defaults: any error BOOT-1')
    .replace('<p>Use the defaults only', '<h3>Steps</h3><p>Use the defaults only')
    .replace('<li>The user learns of the typo</li>', '<li>The user learns<pre>of the typo</pre></li>')
    .replace(
      'Closes: BOOT-1</p>\n    </div>\n  </div>',
      '<b>Closes</b>: BOOT-1 in full</p></div><h4>Aside</h4></div><h3>Notes</h3><p>Last words</p>',
    );
  sandbox.write(SURVEY, page);
  const adr = await sandbox.ok(['survey', 'extract', 'boot', '--pid', 'TRAY-42']);
  const kept = [
    'Intro on TRAY-42.1, not BOOT-10 or UP-1, with [a link](https://x.example/BOOT-1), ~~gone~~, a|b, x<sup>2</sup> and \\<b>.',
    'Tokens (#auth in the survey)\n\nloose words\n\n### Background',
    '3. third\n   - nested **bold**',
    '````js\nif (a < b) {\n  // TRAY-42.1 ```\n}\n````',
    'Timings\n\n| Step | ms |',
    '| read<br>parse | • one<br>• t\\|wo |',
    ...['Folded', 'Inside the fold', 'Term', 'Meaning', '![A shot](shot.png)', '<svg><text>Drawn</text></svg>'],
    '| ID | State | Smell | Owner |',
    '| platform |',
    '```mermaid\nstateDiagram-v2\n  direction LR',
    'any error TRAY-42.1',
    '> TRAY-42.1 is easy to miss',
    '### Proposal A — Tell missing from broken `[cheap]`\n\n#### Steps',
    'of the typo',
    '**Closes:** TRAY-42.1 in full\n\n#### Aside\n\n## Notes\n\nLast words',
  ];
  for (const part of kept) assert.ok(adr.includes(part), `lost: ${part}\n\n${adr}`);
  assert.deepEqual((await sandbox.json(['lint', sandbox.write('docs/adr/TRAY-42-cold-boot.md', adr)])).findings, []);
});

test('an area with errors is not extracted, and does not hold up the others', async () => {
  const sandbox = exampleSandbox();
  sandbox.write(SURVEY, sandbox.read(SURVEY).replace('Closes: BOOT-1', 'Closes: BOOT-7'));
  assert.match(await sandbox.refused(['survey', 'mint', 'boot']), /Area #boot has 1 error[\s\S]*BOOT-7/);
  assert.equal((await sandbox.json(['survey', 'mint', 'auth'])).pid, 'TRAY-1');
});

test('promotion annotates the rows and no other byte, and a second run repeats nothing', async () => {
  const sandbox = exampleSandbox();
  const before = `\uFEFF${sandbox.read(SURVEY).replace('>UP-2<', '>\n <b>UP-2</b> <').replaceAll('\n', '\r\n')}`;
  sandbox.write(SURVEY, before);
  assert.equal((await sandbox.json(['survey', 'promote', 'upload', '--dry-run'])).branch, 'tray-1-upload-path');
  assert.equal(sandbox.read(SURVEY), before);

  const minted = await Promise.all([1, 2].map(() => sandbox.json(['survey', 'mint', 'upload'])));
  assert.deepEqual(
    minted.map(({ pid }) => pid),
    ['TRAY-1', 'TRAY-1'],
  );
  const annotated = before.replace('>UP-1<', '>UP-1 → TRAY-1<').replace('<b>UP-2<', '<b>UP-2 → TRAY-1<');
  assert.equal(sandbox.read(SURVEY), annotated);

  // As if the first run had ended before it reached the survey.
  sandbox.write(SURVEY, before);
  const { pid, adr, worktree } = await sandbox.json(['survey', 'promote', 'upload']);
  assert.deepEqual([pid, adr], ['TRAY-1', 'src/upload/docs/adr/TRAY-1-upload-path.md']);
  assert.equal(sandbox.read(SURVEY), annotated);
  assert.equal(sandbox.read(`${worktree}/${adr}`), await sandbox.ok(['survey', 'extract', 'upload']));
  assert.deepEqual(await errorsIn(sandbox, `${worktree}/${adr}`), []);
  assert.equal((await sandbox.json(['issue', 'list'])).issues.length, 1);
});
