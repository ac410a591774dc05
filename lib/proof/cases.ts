// A rough reading of a test file in any language: its named tests, and what each asserts.
import { normalise } from '../base/text.ts';

export interface Case {
  /** Empty for all that the named tests share: imports, helpers, suites and tables. */
  name: string;
  /** Code only, and trimmed. */
  lines: string[];
}

const OPENINGS = [
  /(?<![\w$.])(?:\w+\.)?[xf]?(?:it|test|specify|scenario|Run)(?:\.\w+(?:\([^()]*\))?)*\s*\(?\s*(['"`])(?<name>(?:\\.|(?!\1).)+)\1/,
  /^[\])`]+\)?\(\s*(['"`])(?<name>(?:\\.|(?!\1).)+)\1\s*,/,
  /^(?:async |pub |public |static )*(?:def|func|fn|void|fun|function) (?:\([^)]*\) )?(?<name>[Tt]est\w*|should\w+)/,
  /^exports\[`(?<name>.+) \d+`\] =/,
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
function indentedCodeOf(text: string): string[] {
  return normalise(text)
    .replace(/^[ \t]*(?:\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|("""|''')(?![ \t]*[,)])[\s\S]*?\1)/gm, '')
    .split('\n')
    .map((line) => line.trimEnd().slice(0, 1000))
    .filter((line) => line && !/^\s*(?:\/\/(?!go:build)|#(?!\[|!\[))/.test(line));
}

export const codeLinesOf = (text: string): string[] => indentedCodeOf(text).map((line) => line.trim());

/** The strings and numbers that a line spells out. */
export const literalsOf = (line: string): string[] =>
  [...line.matchAll(/(['"`])((?:\\.|(?!\1).)*)\1|\b\d[\d.]*/g)].map(([whole, , inner]) => inner ?? whole);

const togglesLongString = (line: string): boolean => (line.match(/(?<!\\)`|"""|'''/g) ?? []).length % 2 === 1;

/** The first is the unnamed one. Indentation tells where a test ends, which spares knowing how the language ends a block. */
export function casesIn(text: string): Case[] {
  const shared: Case = { name: '', lines: [] };
  const cases = [shared];
  const open: { indent: number; lines: string[] }[] = [];
  let decorations: string[] = [];
  let decorationIndent = 0;
  let previous = { line: '', indent: 0 };
  let isInString = false;
  for (const indented of indentedCodeOf(text)) {
    const line = indented.trim();
    const indent = indented.length - line.length;
    const continues = (depth: number): boolean =>
      isInString || indent > depth || (indent === depth && /^(?:[)\]}`]|\{$|end\b)/.test(line));
    while (open.length > 0 && !continues(open.at(-1)?.indent ?? 0)) open.pop();
    const opensAbove = /\b(?:it|test)(?:\.\w+)*\($/.test(previous.line);
    const isMarked = !DECORATION.test(line) && decorations.some((mark) => MARKED_AS_TEST.test(mark));
    const name = [...OPENINGS, ...(isMarked ? [FUNCTION_NAME] : [])]
      .map((opening) => opening.exec(opensAbove ? previous.line + line : line)?.groups?.name)
      .find(Boolean);
    if (!name && DECORATION.test(line)) {
      decorations.push(line);
      decorationIndent = indent;
    } else if (!name && decorations.length > 0 && continues(decorationIndent)) shared.lines.push(line);
    else {
      if (name) {
        const lines = opensAbove ? (open.at(-1) ?? shared).lines.splice(-1) : [];
        cases.push({ name, lines });
        open.push({ indent: opensAbove ? previous.indent : indent, lines });
      }
      (open.at(-1) ?? shared).lines.push(...decorations, line);
      decorations = [];
    }
    previous = { line, indent };
    if (togglesLongString(line)) isInString = !isInString;
  }
  return cases;
}
