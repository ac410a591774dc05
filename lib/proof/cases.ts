// A rough reading of a test file in any language: its named tests, and what each asserts.
import { normalise } from '../base/text.ts';

export interface Case {
  /** Empty for all that stands outside the named tests. */
  name: string;
  /** Code only, and trimmed. */
  lines: string[];
}

const OPENINGS = [
  /(?<![\w$.])(?:\w+\.)?[xf]?(?:it|test|specify|scenario|Run)(?:\.\w+(?:\([^()]*\))?)*\s*\(?\s*(['"`])(?<name>(?:\\.|(?!\1).)+)\1/,
  /^[\])`]+\)?\(\s*(['"`])(?<name>(?:\\.|(?!\1).)+)\1\s*,/,
  /^(?:async |pub |public |static )*(?:def|func|fn|void|fun|function) (?:\([^)]*\) )?(?<name>[Tt]est\w*|should\w+)/,
];
const MARKED_AS_TEST = /^(?:#\[(?:\w+::)?test\b|@(?:Parameterized)?Test\b|\[(?:Fact|Theory|Test)\b)/;
const FUNCTION_NAME = /(?<name>\w+)\s*\(/;
const DECORATION = /^(?:@\w|#\[|\[[A-Z]\w+[\](])/;
const ASSERTION =
  /assert|expect|\bshould\b|\bmust\b|require\.\w|\b(?:t|tt|st|test)\.(?!end\b|plan\b|test\b|Run\b|Parallel\b|Helper\b)\w+\(|\braises\b|\bthrow\b|\braise\b|\bverify|(?:equals?|\bok|check\w*)\(|\bexit\b|^!? ?(?:[ef]?grep|test|diff|cmp|\[\[?) /i;
const VOCABULARY =
  /^(?:assert\w*|expect\w*|should|require|to|to[A-Z]\w+|\w*[eE]quals?|is|be|not|ok|same|true|false|True|False|null|None|undefined|it|test|self|def|func|fn|function|async|await|const|let|var|new|return|if|throw|raise|Error|exit|process|grep|strict|deep|done|end|pass|\w)$/;

export const isAssertion = (line: string): boolean =>
  ASSERTION.test(line) && !/^(?:import|from|use) |require\(/.test(line);

/** The words that tell one test from another. */
export const wordsOf = (lines: readonly string[]): Set<string> =>
  new Set((lines.join(' ').match(/[\p{L}_][\p{L}\d_]*/gu) ?? []).filter((word) => !VOCABULARY.test(word)));

/** A test that was commented out is as good as deleted. */
export function codeLinesOf(text: string): string[] {
  return normalise(text)
    .replace(/^[ \t]*(?:\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|("""|''')[\s\S]*?\1)/gm, '')
    .split('\n')
    .map((line) => line.trim().slice(0, 1000))
    .filter((line) => line && !/^(?:\/\/(?!go:build)|#(?!\[|!\[))/.test(line));
}

/** The first is the unnamed one. A test runs up to the next, which spares knowing how the language ends a block. */
export function casesIn(text: string): Case[] {
  const cases: Case[] = [{ name: '', lines: [] }];
  let decorations: string[] = [];
  let previous = '';
  for (const line of codeLinesOf(text)) {
    const opensAbove = /\b(?:it|test)(?:\.\w+)*\($/.test(previous);
    const isMarked = !DECORATION.test(line) && decorations.some((mark) => MARKED_AS_TEST.test(mark));
    const name = [...OPENINGS, ...(isMarked ? [FUNCTION_NAME] : [])]
      .map((opening) => opening.exec(opensAbove ? previous + line : line)?.groups?.name)
      .find(Boolean);
    previous = line;
    if (!name && DECORATION.test(line)) {
      decorations.push(line);
      continue;
    }
    if (name) cases.push({ name, lines: [] });
    cases.at(-1)?.lines.push(...decorations, line);
    decorations = [];
  }
  return cases;
}
