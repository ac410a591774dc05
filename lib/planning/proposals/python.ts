import { posix } from 'node:path';
import type { Proposal, Stack } from './stack.ts';

const MANIFESTS = ['pyproject.toml', 'setup.cfg', 'setup.py'];
const REQUIREMENTS = /^(?:(?:dev-|test-)?requirements(?:[-_](?:dev|tests?))?|requirements\/(?:base|dev|tests?))\.txt$/;
const TEST_GROUPS = ['test', 'tests', 'testing', 'dev'];
const IN_TEST_FOLDER = /^tests?\/(?:[^/]+\/)?test[^/]*\.py$/;
/** At the top, or inside a package. */
const AMONG_SOURCE = /^(?:\w+\/(?:tests?\/)?)?test[^/]*\.py$/;
const PYTEST_STYLE = /^(?:import pytest|from pytest |def test_)/m;

export const mayHoldTests = (file: string): boolean => IN_TEST_FOLDER.test(file) || AMONG_SOURCE.test(file);

/** Those of a test folder, or else those that unittest finds from the top. */
function testFilesOf({ files, read }: Stack): string[] {
  const inFolder = files.filter((file) => IN_TEST_FOLDER.test(file));
  if (inFolder.length > 0) return inFolder;
  const isImportable = (folder: string): boolean =>
    folder === '.' || (files.includes(`${folder}/__init__.py`) && isImportable(posix.dirname(folder)));
  // Among source, a test.py is as often a script that tries a model or a server.
  const holdsTests = (text = ''): boolean =>
    PYTEST_STYLE.test(text) || /^class .*\bunittest\.\w*TestCase\b|^from unittest import .*TestCase/m.test(text);
  return files.filter((file) => AMONG_SOURCE.test(file) && isImportable(posix.dirname(file)) && holdsTests(read(file)));
}

/** The name of the list, in a table of pyproject.toml, that holds what the tests need. */
function testGroupIn(pyproject: string, table: string): string | undefined {
  const section =
    pyproject.split(/^[ \t]*(?=\[+[\w.-]+\]+[ \t]*(?:#.*)?$)/m).find((text) => text.startsWith(`[${table}]`)) ?? '';
  return TEST_GROUPS.find((name) => new RegExp(`^\\s*"?${name}"?\\s*=`, 'm').test(section));
}

export function pythonProposal(stack: Stack): Proposal {
  const { files, read, hasVenv, isInstalled, nested } = stack;
  const manifests = MANIFESTS.filter((file) => files.includes(file));
  const requirements = files.filter((file) => REQUIREMENTS.test(file));
  const testFiles = testFilesOf(stack);
  const isPython = manifests.length + requirements.length > 0;
  const usesPytest =
    // unittest would find nothing to run in such a file, and pass.
    (isPython && testFiles.some((file) => PYTEST_STYLE.test(read(file) ?? ''))) ||
    [...manifests, ...requirements, 'tox.ini'].some((file) => read(file)?.includes('pytest')) ||
    files.some((file) => /^(?:pytest\.ini|(?:tests?\/)?conftest\.py)$/.test(file));
  const [testFile] = testFiles;
  if (!usesPytest && !(testFile && isPython)) return { checks: [], setup: [] };
  const folder = testFile?.split('/')[0];
  const isFoundFromTop = folder === testFile || files.includes(`${folder}/__init__.py`);
  const unittest = `python3 -m unittest${isFoundFromTop ? '' : ` discover -s ${folder}`}`;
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
