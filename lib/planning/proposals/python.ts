import type { Proposal, Stack } from './stack.ts';

const MANIFESTS = ['pyproject.toml', 'setup.cfg', 'setup.py'];
const REQUIREMENTS = /^(?:(?:dev-|test-)?requirements(?:[-_](?:dev|tests?))?|requirements\/(?:base|dev|tests?))\.txt$/;
const TEST_GROUPS = ['test', 'tests', 'testing', 'dev'];

/** The name of the list, in a table of pyproject.toml, that holds what the tests need. */
function testGroupIn(pyproject: string, table: string): string | undefined {
  const section =
    pyproject.split(/^[ \t]*(?=\[+[\w.-]+\]+[ \t]*(?:#.*)?$)/m).find((text) => text.startsWith(`[${table}]`)) ?? '';
  return TEST_GROUPS.find((name) => new RegExp(`^\\s*"?${name}"?\\s*=`, 'm').test(section));
}

export function pythonProposal({ files, read, hasVenv, isInstalled, nested }: Stack): Proposal {
  const manifests = MANIFESTS.filter((file) => files.includes(file));
  const requirements = files.filter((file) => REQUIREMENTS.test(file));
  const testFiles = files.filter((file) => /^tests?\/(?:[^/]+\/)?test[^/]*\.py$/.test(file));
  const isPython = manifests.length + requirements.length > 0;
  const usesPytest =
    // unittest would find nothing to run in such a file, and pass.
    (isPython && testFiles.some((file) => /^(?:import pytest|from pytest |def test_)/m.test(read(file) ?? ''))) ||
    [...manifests, ...requirements, 'tox.ini'].some((file) => read(file)?.includes('pytest')) ||
    files.some((file) => /^(?:pytest\.ini|(?:tests?\/)?conftest\.py)$/.test(file));
  const [testFile] = testFiles;
  if (!usesPytest && !(testFile && isPython)) return { checks: [], setup: [] };
  const folder = testFile?.split('/')[0];
  const unittest = `python3 -m unittest${files.includes(`${folder}/__init__.py`) ? '' : ` discover -s ${folder}`}`;
  // With nothing to install and nothing that marks the top folder, only `python -m` puts the code on the path.
  const isLoose =
    manifests.length === 0 && !files.some((file) => /^(?:pytest\.ini|conftest\.py|tests?\/__init__\.py)$/.test(file));
  const pytest = isLoose && requirements.length > 0 && testFile ? 'python3 -m pytest' : 'pytest';
  const test = usesPytest ? pytest : unittest;

  const pyproject = read('pyproject.toml') ?? '';
  const extra = testGroupIn(pyproject, 'project.optional-dependencies');
  const group = testGroupIn(pyproject, 'dependency-groups');
  // `uv run` makes its own environment where there is none to borrow.
  if (files.includes('uv.lock')) {
    const needs = group && group !== 'dev' ? ` --group ${group}` : !group && extra ? ` --extra ${extra}` : '';
    const members = /^\s*\[tool\.uv\.workspace\]/m.test(pyproject) ? ' --all-packages' : '';
    return { checks: [`uv run${members}${needs} ${test}`], setup: [] };
  }
  if (files.includes('poetry.lock') || /^\s*\[tool\.poetry[\].]/m.test(pyproject)) {
    const inputs = ['pyproject.toml', 'poetry.lock'].filter((file) => files.includes(file));
    // Over a borrowed virtualenv, it installs only what that lacks, and not into it.
    const run = `poetry install${extra ? ` --extras ${extra}` : ''}`;
    return { checks: [`poetry run ${test}`], setup: [{ run, inputs }] };
  }
  if (nested?.venv) return { checks: [`${nested.venv}/bin/${test}`], setup: [] };
  if (hasVenv || !usesPytest || isInstalled('pytest')) return { checks: [test], setup: [] };
  const isPackage = files.includes('setup.py') || /^\s*\[(?:project|build-system)\]/m.test(pyproject);
  const wanted = [
    ...(isPackage ? [extra ? `-e '.[${extra}]'` : '-e .'] : []),
    ...requirements.map((file) => `-r ${file}`),
    'pytest',
  ];
  const install = `python3 -m venv .venv && .venv/bin/pip install ${wanted.join(' ')}`;
  // It does nothing where a virtualenv is borrowed, so the settings also suit teammates who have one.
  const run = nested ? install : `[ -n "$VIRTUAL_ENV" ] || { ${install}; }`;
  // One file of requirements may include another.
  const included = files.filter((file) =>
    /^(?:[^/]*(?:requirements|constraints)[^/]*|requirements\/[^/]+)\.txt$/.test(file),
  );
  return { checks: [nested ? `.venv/bin/${test}` : test], setup: [{ run, inputs: [...manifests, ...included] }] };
}
