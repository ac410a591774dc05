import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { program } from '../../bin/help.ts';
import { parseYaml } from '../../lib/base/yaml.ts';
import { isGroup } from '../../lib/cli/command.ts';
import { tokenise } from '../../lib/cli/parse.ts';
import { findCommand } from '../../lib/cli/script.ts';
import { readFrontMatter } from '../../lib/documents/front-matter.ts';
import { DEFAULT_SETTINGS } from '../../lib/settings/settings.ts';
import { ROOT } from '../support/paths.ts';

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const filesIn = (folder, ending) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);

const prompts = ['commands', 'agents', 'skills'].flatMap((folder) => filesIn(folder, '.md'));
const docs = ['README.md', ...filesIn('docs', '.md'), ...filesIn('templates', '.md')];

test('the descriptions that are always loaded stay under 2,000 characters together, and each prompt under 8 KB', () => {
  const loaded = prompts
    .map((file) => readFrontMatter(read(file)).data)
    .filter((data) => !data['disable-model-invocation']);
  const length = loaded.map(({ description = '', when_to_use = '' }) => description + when_to_use).join('').length;
  assert.ok(length > 0 && length < 2000, `${length} characters`);
  assert.deepEqual(
    prompts.filter((file) => Buffer.byteLength(read(file)) > 8000),
    [],
  );
});

/** What is wrong with a command line as it is written in prose, if anything. */
function faultIn(line) {
  const words = line
    .replace(/'[^']*'|"[^"]*"|<[^>]*>|\$\{[^}]*\}/g, 'VALUE')
    .replace(/ (?:#|\||&&|>|<<?) .*|[[\]]/g, '')
    .trim()
    .split(/\s+/)
    .slice(1);
  const { command, rest, tolerated } = findCommand(program, words);
  const verb = isGroup(command) ? command.fallback : command;
  if (isGroup(command) && /^[a-z]/.test(rest[0] ?? '')) return `no verb ${rest[0]}`;
  try {
    for (const flag of rest.filter((word) => /^--?[a-z]/.test(word))) {
      if (!['--help', '--version'].includes(flag))
        tokenise(verb, [flag.replace(/=.*|[.,;:)]+$/, ''), 'VALUE'], tolerated);
    }
    return undefined;
  } catch (error) {
    return error.message;
  }
}

test('a verb or a flag that does not exist is noticed', () => {
  assert.equal(faultIn('pathways queue form --queues 2'), undefined);
  assert.match(faultIn('pathways queue from'), /no verb from/);
  assert.match(faultIn('pathways queue form --fast'), /Unknown flag --fast/);
});

test('every `pathways …` line in a prompt, a doc or a hint names a verb and flags that exist', () => {
  const linesIn = (files, pattern) =>
    files.flatMap((file) => [...read(file).matchAll(pattern)].map(([line]) => ({ file, line })));
  const lines = [
    ...linesIn([...prompts, ...docs], /(?<=`|Bash\(|^ *(?:\$ |- run: )?)pathways [^`\n)]+/gm),
    ...linesIn([...filesIn('lib', '.ts'), ...filesIn('bin', '.ts')], /(?<=: |`)pathways [^`'"\n$\\]+/g),
  ];
  assert.ok(lines.length > 200);
  assert.deepEqual(
    lines.flatMap(({ file, line }) => (faultIn(line) ? `${file}: ${line}: ${faultIn(line)}` : [])),
    [],
  );
});

test('no command pre-approves a verb that runs shell lines or writes to GitHub', () => {
  const risky =
    /^(?:accept|mint|kickoff|start|ruleset|survey (?:mint|promote)|issue (?:comment|edit|compact|label|close|next|done)|queue (?:next|done|verify|run|finish)|pr (?:gate|open|sync|reply|nudge|ready|merge))\b|^(?:progress|pr review) |^(?:issue |queue |survey |pr )?\*/;
  const approved = prompts
    .filter((file) => !/^skills\/(?:solving|getting-green)\//.test(file))
    .flatMap((file) =>
      [...String(readFrontMatter(read(file)).data['allowed-tools']).matchAll(/Bash\(pathways ([^)]*)\)/g)].map(
        ([, rule]) => rule,
      ),
    );
  assert.ok(approved.length > 10);
  assert.deepEqual(
    approved.filter((rule) => risky.test(rule) && !rule.includes('--dry-run')),
    [],
  );
});

test('each skill has eval cases for what must trigger it and what must not', () => {
  const graders = filesIn('test/evals', 'case.yaml').flatMap((file) => parseYaml(read(file), file).graders);
  for (const skill of fs.readdirSync(path.join(ROOT, 'skills'))) {
    const own = graders.filter(({ input_match }) => input_match === `pathways:${skill}`);
    assert.ok(own.some(({ min }) => min === 1) && own.some(({ max }) => max === 0), skill);
  }
});

test('links between docs lead somewhere, the README lists every page, and every setting is described', () => {
  const broken = docs.flatMap((file) =>
    [
      ...read(file)
        .replace(/```[\s\S]*?```|`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
    ]
      .filter(([, target]) => !fs.existsSync(path.join(ROOT, path.dirname(file), target)))
      .map(([, target]) => `${file}: ${target}`),
  );
  assert.deepEqual(broken, []);
  assert.deepEqual(
    docs.filter((file) => /^docs\/[^/]+$/.test(file) && !read('README.md').includes(`](${file})`)),
    [],
  );
  const keys = Object.entries(DEFAULT_SETTINGS).flatMap(([key, value]) =>
    value.constructor === Object && Object.keys(value).length > 0
      ? Object.keys(value).map((inner) => `${key}.${inner}`)
      : key,
  );
  assert.deepEqual(
    keys.filter((key) => !read('docs/settings.md').includes(`\`${key}\``)),
    [],
  );
});
