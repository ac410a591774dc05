import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { readFrontMatter } from '../../lib/documents/front-matter.ts';
import { ACTORS } from '../../lib/flows/pull/next.ts';
import { ROOT } from '../support/paths.ts';

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');

test('the skill and the docs cover every next action', () => {
  for (const file of ['skills/getting-green/SKILL.md', 'docs/to-green.md']) {
    assert.deepEqual(
      Object.keys(ACTORS).filter((action) => !read(file).includes(`\`${action}\``)),
      [],
      file,
    );
  }
});

test('no command pre-approves a verb that runs shell lines or writes to GitHub', () => {
  const harmless =
    /^Bash\(pathways (?:(?:status|issue brief|adr for|pr (?:status|watch|report))(?: \*)?|progress|pr review)\)$/;
  for (const name of ['solve', 'pr', 'status']) {
    for (const rule of readFrontMatter(read(`commands/${name}.md`)).data['allowed-tools'].split(', '))
      assert.match(rule, harmless);
  }
});

test('the skills that push pre-approve nothing that takes the user’s word', () => {
  const theirs = [
    'pr ready',
    'pr merge',
    'pr merge --no-ci',
    'pr close',
    'accept --why x',
    'ruleset',
    'pr review reset',
  ];
  for (const name of ['solving', 'getting-green']) {
    const rules = readFrontMatter(read(`skills/${name}/SKILL.md`)).data['allowed-tools'].split(', ');
    const covers = (command) =>
      rules.some((rule) =>
        new RegExp(`^${/^Bash\((pathways .*)\)$/.exec(rule)[1].replaceAll('*', '.*')}$`).test(command),
      );
    assert.ok(covers('pathways pr open --draft'));
    assert.deepEqual(
      theirs.filter((verb) => covers(`pathways ${verb}`)),
      [],
    );
  }
});
