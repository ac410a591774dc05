import type { Proposal, Stack } from './stack.ts';

const MANIFESTS = ['pyproject.toml', 'setup.cfg', 'setup.py'];
const REQUIREMENTS = /^(?:(?:dev-|test-)?requirements(?:[-_](?:dev|tests?))?|requirements\/(?:base|dev|tests?))\.txt$/;
const TEST_GROUPS = ['test', 'tests', 'testing', 'dev'];

/** The name of the list, in a table of pyproject.toml, that holds what the tests need. */
function testGroupIn(pyproject: string, table: string): string | undefined {
  const section = pyproject.split(/^(?=\[[\w.-]+\]\s*$)/m).find((text) => text.startsWith(`[${table}]`)) ?? '';
  return TEST_GROUPS.find((name) => new RegExp(`^"?${name}"?\\s*=`, 'm').test(section));
}

/** Each line of setup does nothing where a virtualenv is borrowed, so the settings also suit teammates who have one. */
export function pythonProposal({ files, read, hasVenv, isInstalled }: Stack): Proposal {
  const manifests = MANIFESTS.filter((file) => files.includes(file));
  const requirements = files.filter((file) => REQUIREMENTS.test(file));
  const usesPytest =
    [...manifests, ...requirements, 'tox.ini'].some((file) => read(file)?.includes('pytest')) ||
    files.some((file) => /^(?:pytest\.ini|(?:tests?\/)?conftest\.py)$/.test(file));
  const testFile = files.find((file) => /^tests?\/test[^/]*\.py$/.test(file));
  if (!usesPytest && !(testFile && manifests.length + requirements.length > 0)) return { checks: [], setup: [] };
  const folder = testFile?.split('/')[0];
  const unittest = `python3 -m unittest${files.includes(`${folder}/__init__.py`) ? '' : ` discover -s ${folder}`}`;
  const test = usesPytest ? 'pytest' : unittest;

  const pyproject = read('pyproject.toml') ?? '';
  const extra = testGroupIn(pyproject, 'project.optional-dependencies');
  const group = testGroupIn(pyproject, 'dependency-groups');
  // `uv run` makes its own environment where there is none to borrow.
  if (files.includes('uv.lock')) {
    const needs = group && group !== 'dev' ? ` --group ${group}` : !group && extra ? ` --extra ${extra}` : '';
    return { checks: [`uv run${needs} ${test}`], setup: [] };
  }
  const unlessBorrowed = (line: string, inputs: string[]): Proposal['setup'] => [
    { run: `[ -n "$VIRTUAL_ENV" ] || ${line}`, inputs },
  ];
  if (files.includes('poetry.lock') || /^\[tool\.poetry\]/m.test(pyproject)) {
    const inputs = ['pyproject.toml', 'poetry.lock'].filter((file) => files.includes(file));
    return { checks: [`poetry run ${test}`], setup: hasVenv ? [] : unlessBorrowed('poetry install', inputs) };
  }
  if (hasVenv || !usesPytest || isInstalled('pytest')) return { checks: [test], setup: [] };
  const isPackage = files.includes('setup.py') || /^\[(?:project|build-system)\]/m.test(pyproject);
  const wanted = [
    ...(isPackage ? [extra ? `-e '.[${extra}]'` : '-e .'] : []),
    ...requirements.map((file) => `-r ${file}`),
    'pytest',
  ];
  const line = `{ python3 -m venv .venv && .venv/bin/pip install ${wanted.join(' ')}; }`;
  return { checks: [test], setup: unlessBorrowed(line, [...manifests, ...requirements]) };
}
