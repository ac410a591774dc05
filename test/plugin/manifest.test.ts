// What `claude plugin validate` does not notice, and the packaging rules that every way of installing depends on.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { readFrontMatter } from '../../lib/documents/front-matter.ts';
import { namesIn } from '../../lib/files/read.ts';
import { ROOT } from '../support/paths.ts';

const SKILL_KEYS = `name description when_to_use argument-hint arguments disable-model-invocation user-invocable
  allowed-tools disallowed-tools model effort context agent hooks paths`.split(/\s+/);
const AGENT_KEYS =
  'name description model effort maxTurns tools disallowedTools skills memory background isolation'.split(' ');
const TOOLS = 'Agent AskUserQuestion Bash Edit NotebookEdit Read Skill WebFetch WebSearch Write'.split(' ');

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const readJson = (file) => JSON.parse(read(file));
const exists = (file) => fs.existsSync(path.join(ROOT, file));
const listOf = (value = []) => (Array.isArray(value) ? value : value.match(/[\w:-]+(?:\([^)]*\))?/g));

function promptsIn(folder, fileOf = (entry) => entry) {
  return namesIn(path.join(ROOT, folder)).map((entry) => {
    const file = `${folder}/${fileOf(entry)}`;
    return { file, name: path.basename(entry, '.md'), text: read(file), ...readFrontMatter(read(file)) };
  });
}

const commands = promptsIn('commands');
const skills = promptsIn('skills', (entry) => `${entry}/SKILL.md`);
const agents = promptsIn('agents');

function assertPluginPathsExist(text) {
  for (const [, file] of text.matchAll(/\$\{CLAUDE_PLUGIN_ROOT\}\/([\w./-]*\w)/g))
    assert.ok(exists(file), `${file} is missing`);
}

for (const prompt of [...commands, ...skills, ...agents]) {
  const { file, name, text, data, problem } = prompt;
  test(`${file} has known keys and tools, and names only what exists`, () => {
    assert.equal(problem, undefined);
    assert.ok(data.description);
    assert.equal(data.name ?? name, name);
    const known = agents.includes(prompt) ? AGENT_KEYS : SKILL_KEYS;
    for (const key of Object.keys(data)) assert.ok(known.includes(key), `unknown key ${key}`);
    for (const rule of ['tools', 'disallowedTools', 'allowed-tools', 'disallowed-tools'].flatMap((key) =>
      listOf(data[key]),
    )) {
      assert.ok(TOOLS.includes(rule.replace(/\(.*/, '')), `unknown tool ${rule}`);
    }
    assert.doesNotMatch(text, /\bTodoWrite\b|\b(?:Glob|Grep) tool\b/, 'the default model lacks these tools');
    assert.notEqual(data.isolation, 'worktree', "it would branch from origin's default branch");

    for (const wanted of listOf(data.skills)) {
      const skill = skills.find((candidate) => candidate.name === wanted.replace(/^pathways:/, ''));
      assert.ok(skill && !skill.data['disable-model-invocation'], `the skill ${wanted} cannot be loaded`);
    }
    const names = [...commands, ...skills, ...agents].map((other) => other.name);
    for (const [, mentioned] of text.matchAll(/\bpathways:([a-z][\w-]*)/g))
      assert.ok(names.includes(mentioned), mentioned);
    assertPluginPathsExist(text);
  });
}

test('no command hides a skill of the same name', () => {
  const names = [...commands, ...skills].map(({ name }) => name);
  assert.deepEqual(names, [...new Set(names)]);
  for (const name of ['init', 'kickoff', 'compact', 'queue']) assert.ok(names.includes(name));
});

test('each hook starts a script that exists, and a tool hook has a filter that can match', () => {
  const { hooks } = readJson('hooks/hooks.json');
  assert.equal(hooks.WorktreeCreate, undefined, 'it would replace the creation of worktrees');
  assert.equal(readJson('.claude-plugin/plugin.json').hooks, undefined, 'hooks.json is found without being listed');
  assertPluginPathsExist(read('hooks/hooks.json'));
  for (const [event, groups] of Object.entries(hooks)) {
    for (const { matcher, hooks: handlers } of groups) {
      for (const handler of handlers) {
        assert.equal(handler.command, 'node', "bin/ is not on a hook's PATH");
        assert.match(handler.args[0], /^\$\{CLAUDE_PLUGIN_ROOT\}\//);
        if (!event.includes('ToolUse')) continue;
        const [, tool, pattern] = /^(\w+)\(([^|{}]+)\)$/.exec(handler.if) ?? assert.fail(`malformed if: ${handler.if}`);
        assert.ok(TOOLS.includes(tool) && matcher.split('|').includes(tool), handler.if);
        if (tool !== 'Bash') assert.match(pattern, /^\/\/\*\*\//, 'a relative pattern stops matching after cd');
      }
    }
  }
});

test('the root package installs run-time dependencies only, and runs nothing while it does', () => {
  const { devDependencies, workspaces, scripts, dependencies, version } = readJson('package.json');
  assert.deepEqual([devDependencies, workspaces], [undefined, undefined]);
  for (const name of ['prepare', 'prepack', 'build', 'preinstall', 'install', 'postinstall'])
    assert.equal(scripts[name], undefined);
  assert.equal(readJson('.claude-plugin/plugin.json').version, version);
  const { packages } = readJson('package-lock.json');
  assert.deepEqual(packages[''].dependencies, dependencies);
  assert.deepEqual(
    Object.keys(packages).filter((name) => packages[name].dev),
    [],
  );
});

test('dependencies are pinned, and the lockfiles tie nobody to a registry', () => {
  const ranges = { ...readJson('package.json').dependencies, ...readJson('test/package.json').devDependencies };
  for (const [name, range] of Object.entries(ranges)) assert.match(range, /^\d+\.\d+\.\d+$/, name);
  for (const file of ['package-lock.json', 'test/package-lock.json'])
    assert.ok(!read(file).includes('"resolved"'), file);
});

test('the package ships every part of the plugin, and the launcher is its only executable', () => {
  const { files } = readJson('package.json');
  for (const part of '.claude-plugin agents bin commands examples hooks lib schemas skills templates'.split(' '))
    assert.ok(files.includes(part), part);
  const executables = namesIn(path.join(ROOT, 'bin')).filter(
    (name) => fs.statSync(path.join(ROOT, 'bin', name)).mode & 0o111,
  );
  assert.deepEqual(executables, ['pathways']);
  assert.match(read('bin/pathways'), /^#!\/usr\/bin\/env node\n/);
  assert.match(read('.gitattributes'), /eol=lf/);
  assert.equal(exists('CLAUDE.md'), false);
});
