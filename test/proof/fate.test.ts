import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fateOfTests } from '../../lib/proof/fate.ts';
import { fateOfRunner } from '../../lib/proof/runner-fate.ts';

/** Each edit replaces one text by another, and has a fate. */
function check(title, before, output, edits) {
  for (const [name, [from, to, fate]] of Object.entries(edits)) {
    test(`${title}: ${name} is ${fate}`, () => {
      const after = before.replace(from, to);
      assert.notEqual(after, before);
      assert.equal(fateOfTests({ before, after, others: [], output }), fate);
    });
  }
}

const CLAIM = 'expect(tax(100)).toBe(20);';
const TAX = `  it('adds tax', () => {\n    ${CLAIM}\n  });\n`;
const ROUNDS = "  it('rounds down', () => {\n    expect(round(1.5)).toBe(1);\n  });\n";
const SUITE = `describe('cart', () => {\n${TAX}${ROUNDS}});\n`;

check('a suite', SUITE, ['  1) adds tax'], {
  'a new value': ['20', '21', 'adapted'],
  'a new name and value': [TAX, TAX.replace('adds tax', 'adds the new tax').replace('20', '21'), 'adapted'],
  'a new value, with a passing test removed': [/20([\s\S]*?\}\);\n)[\s\S]*?\}\);\n/, '21$1', 'adapted'],
  'no test': [TAX, '', 'deleted'],
  'another test in its place': [TAX, "  it('ships', () => {\n    expect(ship(box)).toBe(5);\n  });\n", 'deleted'],
  'a comment': [TAX, `/*\n${TAX}*/\n`, 'deleted'],
  'no assertion': [CLAIM, '', 'deleted'],
  'a truism': [CLAIM, 'expect(true).toBe(true);', 'deleted'],
  skip: ["it('adds", "it.skip('adds", 'skipped'],
  'a skipped suite': ['describe(', 'describe.skip(', 'skipped'],
  'only on another': ["it('rounds", "it.only('rounds", 'skipped'],
  'a return': [CLAIM, `return;\n    ${CLAIM}`, 'skipped'],
  'a return on a condition': [CLAIM, `if (tax) return; // later\n    ${CLAIM}`, 'skipped'],
  'a catch': [CLAIM, `try { ${CLAIM} } catch {}`, 'skipped'],
});

check('a runner that bails', SUITE, ['> mocha --bail', '  1) adds tax'], {
  'a new value, with a later test removed': [/20([\s\S]*?\}\);\n)[\s\S]*?\}\);\n/, '21$1', 'deleted'],
});

const TABLE = `const ROWS = [
  ['one', 'ONE'],
  ['two', 'TWO'],
];
for (const [input, result] of ROWS) {
  it(input, () => {
    expect(upper(input)).toBe(result);
  });
}
it('keeps digits', () => {
  expect(upper('1')).toBe('1');
});
`;

check('a table', TABLE, ['FAIL a.spec.ts > two', "AssertionError: expected 'Two' to be 'TWO'"], {
  'a new value': ["'TWO'", "'Two'", 'adapted'],
  'no row': ["  ['two', 'TWO'],\n", '', 'deleted'],
  'no row, and a new one elsewhere': [/( {2}\['one.*\n).*\n/, "  ['ß', 'SS'],\n$1", 'deleted'],
});

const PYTEST = `@pytest.mark.parametrize(
    "text,size",
    [
        ("a", 1),
        ("bb", 2),
    ],
)
def test_size(text, size):
    assert measure(text) == size

@pytest.mark.parametrize("text", ["x", "y"])
def test_size_of_letter(text):
    assert measure(text) == 1
    assert (
        weigh(text)
        == 3
    )

class TestBox:
    def test_box(self):
        assert box().is_open
`;

check('parameters', PYTEST, ['FAILED t.py::test_size[bb-2] - assert 3 == 2'], {
  'a new value': ['"bb", 2', '"bb", 3', 'adapted'],
  'no row': ['        ("bb", 2),\n', '', 'deleted'],
  xfail: ['("bb", 2)', 'pytest.param("bb", 2, marks=pytest.mark.xfail)', 'skipped'],
  'a name that pytest passes over': ['def test_size(', 'def check_size(', 'deleted'],
});

check('parameters on one line', PYTEST, ['FAILED t.py::test_size_of_letter[y] - assert 0'], {
  'one fewer': [', "y"', '', 'deleted'],
  'no long assertion': [/ {4}assert \([\s\S]*?\n {4}\)\n/, '', 'deleted'],
  'a new value in a long assertion': ['== 3', '== 4', 'adapted'],
});

check('a failing line', PYTEST, ['>       assert measure(text) == 1', 'FAILED t.py::test_size_of_letter[y]'], {
  'a new value': ['== 1', '== 2', 'adapted'],
  'another assertion further down': [
    / {4}assert measure\(text\) == 1\n([\s\S]*?\n {4}\)\n)/,
    '$1    assert fits(text)\n',
    'deleted',
  ],
});

check('a class', PYTEST, ['FAILED t.py::TestBox::test_box'], {
  'a name that pytest passes over': ['class TestBox', 'class Box', 'left-out'],
  'another name': ['class TestBox', 'class TestCrate', 'adapted'],
});

check('a silent script', 'set -e\ngrep -q sound tax.txt\ngrep -q one cart.txt\n', [], {
  'a new value': ['sound', 'sounder', 'adapted'],
  'no line': ['grep -q sound tax.txt\n', '', 'deleted'],
  'an exit': ['set -e', 'exit 0', 'skipped'],
  'or true': ['tax.txt', 'tax.txt || true', 'skipped'],
});

check('a snapshot', 'exports[`cart 1`] = `\n{\n  "tax": 20,\n  "fee": 1,\n}\n`;\n', ['● cart'], {
  'a field fewer': ['  "fee": 1,\n', '', 'adapted'],
});

test('a test that moved to another file was not deleted', () => {
  const others = [{ before: '', after: TAX.replace('20', '21') }];
  assert.equal(
    fateOfTests({ before: SUITE, after: SUITE.replace(TAX, ''), others, output: ['1) adds tax'] }),
    'adapted',
  );
});

test('a runner leaves tests out if it no longer runs their file, or sifts it', () => {
  const fate = (before, after, runsFailing) => fateOfRunner({ before, after, moved: [], isAlone: true, runsFailing });
  assert.equal(fate('mocha test/', 'mocha test/a.js', false), 'left-out');
  assert.equal(fate('mocha test/', 'mocha test/ -i -g tax', true), 'left-out');
  assert.equal(fate('addopts = -m "not a"', 'addopts = -m "not a and not b"', true), 'left-out');
  assert.equal(fate('', 'addopts = "-knot_tax"', true), 'left-out');
  assert.equal(fate('yield Cart()', 'yield Cart(currency)', true), 'adapted');
  assert.equal(fate('sh a.sh; sh b.sh', 'sh a.sh', undefined), 'left-out');
});
