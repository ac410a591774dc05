// Input at each stated limit, in the shapes that cost most. Each row is also run at a quarter of the size.
import { ISSUES, STORE } from '../support/backlog.ts';
import { Sandbox } from '../support/sandbox.ts';
import { costOf } from './cost.ts';
import { backlog } from './workloads.ts';

const MB = 1024 * 1024;
const PROSE = 'A sentence of the kind that a plan has, with `code`, **weight** and a [link](a.md) in it.\n\n';
const fill = (unit, length) => unit.repeat(Math.floor(length / unit.length));
const times = (count, make) => Array.from({ length: Math.floor(count) }, (_, index) => make(index));

const MARKDOWN = {
  prose: PROSE,
  'short quotes': '> a\n\n',
  'list items': '- a\n',
  'nested lists': `${'- '.repeat(50)}a\n`,
  'table rows': '|a|b|\n|-|-|\n',
  headings: '#### a\n',
  'code fences': '```\na\n```\n',
  'one paragraph': 'a\n',
  emphasis: `${'a* '.repeat(900)}\n\n`,
  'open links': '[a](b (',
  'open tags': '<!-- <a ',
  definitions: '[a]: b\n',
  'blank lines': '\n',
  spaces: ' ',
};

const importing = (name, contentOf) => (scale) => {
  const sandbox = new Sandbox({ files: { [name]: contentOf(scale) } });
  return { sandbox, args: ['plan', 'import', name], expect: /ISS-/ };
};
const task = (index, more) => ({
  title: `Task ${index}`,
  files: [`src/${index}.ts`],
  acceptance: ['It works'],
  ...more,
});
const phases = (scale, textOf) =>
  times(500 * scale, (index) => `## Phase ${index + 1}: Part ${index}\n\n${textOf(index)}\n`).join('');

const linting = (file, contentOf) => (scale) => {
  const sandbox = new Sandbox({ commit: false, files: { [file]: contentOf(scale) } });
  return { sandbox, args: ['lint', file], expect: /1 document|nested more than/ };
};
const adr = (contentOf) =>
  linting(
    'docs/adr/TRAY-1-big.md',
    (scale) => `# TRAY-1: Big\n\n**Status:** Proposed\n\n## Context\n\n${contentOf(scale)}z\n`,
  );
const survey = (unit) =>
  linting(
    'docs/pathways.html',
    (scale) => `<html><body><section id="a"><h2>A</h2>${fill(unit, scale * 16 * MB - 99)}</section>`,
  );
const diagram = (source) => `\`\`\`mermaid\n${source}\n\`\`\`\n\n`;

async function compacting(body) {
  const sandbox = new Sandbox();
  await sandbox.ok(['mint', 'Long']);
  await sandbox.ok(['issue', 'edit', 'TRAY-1', '--body-file', '-'], { input: `## Problem\n\n${body}z` });
  return { sandbox, args: ['issue', 'compact', 'TRAY-1'], expect: /TRAY-1/ };
}

function storeOf(count, length) {
  const sandbox = new Sandbox();
  const context = fill('A long description. ', length);
  const line = (index) =>
    `${JSON.stringify({ id: `ISS-${index}`, title: 'One', status: 'registered', priority: 3, context })}\n`;
  sandbox.write(ISSUES, times(count, line).join(''));
  return sandbox;
}

const creating = (dataOf) => (scale) => ({
  sandbox: new Sandbox(),
  args: ['issue', 'create', '--data-file', '-'],
  input: `{"title":"Big","more":${dataOf(scale * 16 * MB - 99)}}`,
  expect: /ISS-/,
});

const shapes = (name, make) => Object.entries(MARKDOWN).map(([shape, unit]) => [`${name}: ${shape}`, make(unit)]);

const ROWS = [
  ...shapes('Plan of 1,000,000 characters', (unit) =>
    importing('plan.md', (scale) => `# Plan\n\n${fill(unit, scale * 999_900)}z`),
  ),
  [
    'Plan of 500 phases that each depend on all before',
    importing('plan.md', (scale) =>
      phases(scale, (index) => `Depends on: ${times(index, (other) => other + 1).join(', ')}\n`),
    ),
  ],
  [
    'Plan of 500 phases, all rewritten since the last import',
    async (scale) => {
      const plan = (version) =>
        phases(scale, (index) => times(240, (word) => `w${word % 5 ? word : `${version}${index}`}x`).join(' '));
      const work = importing('plan.md', () => plan('a'))(scale);
      await work.sandbox.ok(work.args);
      work.sandbox.write('plan.md', plan('b').replaceAll('Part', 'Piece'));
      return work;
    },
  ],
  [
    'Plan of 500 tasks, each with 45 files and 45 dependencies',
    importing('plan.json', (scale) =>
      JSON.stringify({
        tasks: times(500 * scale, (index) =>
          task(index, {
            files: times(45, (file) => `${index}/${file}`),
            depends_on: times(Math.min(index, 45), (other) => `T${index - other}`),
          }),
        ),
      }),
    ),
  ],
  [
    'Plan whose aliases make 4,000,000 characters',
    importing(
      'plan.yml',
      (scale) =>
        `tasks:\n${times(500, (index) => `- {title: T${index}, files: [a], acceptance: [b], description: ${index ? '*a' : `&a ${fill('word ', scale * 7800)}`}}\n`).join('')}`,
    ),
  ],
  [
    'Plan of 500 phases, beside 20,000 issues',
    (scale) => {
      const sandbox = storeOf(20_000 * scale, 100);
      return { sandbox, args: ['plan', 'import', '-'], input: phases(scale, () => 'Text.'), expect: /ISS-/ };
    },
  ],
  [
    'Plan of 500 waves',
    (scale) => ({
      sandbox: backlog(500),
      args: ['plan', 'import', '-'],
      input: JSON.stringify({
        waves: times(500 * scale, (index) => ({
          issue_ids: [`ISS-${index + 1}`],
          depends_on_waves: times(Math.min(index, 190), (other) => index - other),
        })),
      }),
      expect: /ISS-/,
    }),
  ],
  ['Body of 60,000 bytes: short quotes', (scale) => compacting(fill('> a\n\n', scale * 59_900))],
  ...shapes('ADR of 16 MB', (unit) => adr((scale) => fill(unit, scale * 16 * MB - 99))),
  [
    'ADR of 10,000 smells and proposals',
    adr(
      (scale) =>
        `|ID|Smell|\n|-|-|\n${times(10_000 * scale, (index) => `|TRAY-1.${index}|a|\n`).join('')}\n## Proposals\n\n${times(10_000 * scale, (index) => `### P\n**Closes:** TRAY-1.${index}\n`).join('')}`,
    ),
  ],
  [
    'Diagram of 500 edges and 50,000 characters',
    adr((scale) =>
      diagram(
        `flowchart LR\n${times(499 * scale, (index) => `n${index}[${fill('word ', 75)}] --> n${index + 1}`).join('\n')}`,
      ),
    ),
  ],
  [
    'Diagram of 50,000 characters: nodes',
    adr((scale) => diagram(`flowchart LR\n${times(8000 * scale, (index) => `n${index}`).join('\n')}`)),
  ],
  [
    'Diagram of 50,000 characters: subgraphs',
    adr((scale) =>
      diagram(`flowchart LR\n${times(1900 * scale, (index) => `subgraph s${index}\nn${index}\nend`).join('\n')}`),
    ),
  ],
  [
    'Diagram of 50,000 characters: spaces',
    adr((scale) => diagram(`flowchart LR\na${' '.repeat(49_900 * scale)}--> b`)),
  ],
  [
    'Diagrams that fill 16 MB',
    adr((scale) => times(400_000 * scale, (index) => diagram(`graph LR\na-->n${index}`)).join('')),
  ],
  ['Survey of 16 MB: prose', survey(`<p>${PROSE.repeat(4)}</p>\n`)],
  ['Survey of 16 MB: tiny elements', survey('<i>a</i>')],
  ['Survey of 16 MB: 190 deep', survey(`${'<div>'.repeat(190)}a${'</div>'.repeat(190)}`)],
  ['Survey of 16 MB: never closed', survey('<div>')],
  [
    'Survey of 16 MB: cards',
    survey(
      `<section class="page" id="a">${fill(`<div class="proposal"><h4>A</h4><p class="closes">Closes: A-1</p><p>${PROSE.repeat(5)}</p></div>`, 600_000)}</section>`,
    ),
  ],
  ['JSON argument of 16 MB: text', creating((length) => `"${fill('word ', length)}"`)],
  ['JSON argument of 16 MB: numbers', creating((length) => `[${fill('1,', length)}1]`)],
  [
    'JSON argument of 1,000,000 lists, 60 deep',
    creating((length) => `[${fill(`${'['.repeat(60)}${']'.repeat(60)},`, length / 8.5)}1]`),
  ],
  ...[64, 256].flatMap((size) => [
    [
      `Store file of ${size} MB: list`,
      (scale) => ({
        sandbox: storeOf((scale * size * MB) / 5100, 5000),
        args: ['issue', 'list', '--brief'],
        expect: /"total"/,
      }),
    ],
    [
      `Store file of ${size} MB: update`,
      (scale) => ({
        sandbox: storeOf((scale * size * MB) / 5100, 5000),
        args: ['issue', 'update', 'ISS-5', '--priority', '1'],
        expect: /Updated/,
      }),
    ],
  ]),
  [
    'Store record of 16 MB: long numbers',
    (scale) => {
      const sandbox = new Sandbox();
      const numbers = times(scale * 800_000, (index) => `12345678901${1e7 + index}`);
      sandbox.write(`${STORE}/issues.jsonl`, `{"id":"ISS-1","title":"One","more":[${numbers}]}\n`);
      return { sandbox, args: ['issue', 'update', 'ISS-1', '--priority', '1'], expect: /Updated/ };
    },
  ],
  [
    'Queue of 50,000 issues',
    (scale) => ({ sandbox: backlog(50_000 * scale), args: ['queue', 'form'], expect: /solutions/ }),
  ],
];

/** Prints a table of the rows that `isWanted` picks. Each name starts with "limit". */
export async function measureLimits(isWanted) {
  const rows = ROWS.filter(([name]) => isWanted(`limit ${name}`));
  if (rows.length > 0) console.log('\n| At the limit | s | CPU s | Peak MB | CPU × a quarter |\n|---|--:|--:|--:|--:|');
  for (const [name, prepare] of rows) {
    const quarter = costOf(await prepare(0.25));
    const { seconds, cpuSeconds, megabytes } = costOf(await prepare(1));
    const growth = (cpuSeconds / quarter.cpuSeconds).toFixed(1);
    console.log(`| ${name} | ${seconds.toFixed(1)} | ${cpuSeconds.toFixed(1)} | ${megabytes.toFixed(0)} | ${growth} |`);
  }
}
