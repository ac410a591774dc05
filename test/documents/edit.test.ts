import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { predictEdit } from '../../lib/documents/edit.ts';

for (const [name, current, oldString, newString, expected, replaceAll = false] of [
  ['LF strings match a CRLF file', 'a\r\nb\r\nc', 'a\nb', 'x', 'x\nc'],
  ['straight quotes match curly ones', 'say “it’s” now', `"it's"`, 'so', 'say so now'],
  ['an exact match wins over a curly one', '“a” "a"', '"a"', 'b', '“a” b'],
  ['an empty new_string takes the newline too', 'a\nb\nc', 'b', '', 'a\nc'],
  ['it takes no second newline', 'a\nb\n\nc', 'b\n', '', 'a\n\nc'],
  ['an empty old_string creates the file', undefined, '', 'new', 'new'],
  ['an empty old_string overwrites nothing', 'old', '', 'new', undefined],
  ['$& is literal', 'a b', 'b', "$& $1 $$ $'", "a $& $1 $$ $'"],
  ['replace_all replaces all', 'a a', 'a', '$&', '$& $&', true],
  ['two matches are refused without it', 'a a', 'a', 'b', undefined],
  ['no match is refused', 'a', 'b', 'c', undefined],
]) {
  test(name, () => assert.equal(predictEdit(current, { oldString, newString, replaceAll }), expected));
}

test('a unique match is replaced, whatever stands around it', () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\n', '$&', '\\', '“', '"', '(', '🎉') });
  const property = fc.property(text, text, text, text, (before, old, now, after) => {
    const edit = { oldString: `<${old}>`, newString: `${now}!`, replaceAll: false };
    assert.equal(predictEdit(before + edit.oldString + after, edit), before + edit.newString + after);
  });
  fc.assert(property, { seed: 2 });
});
