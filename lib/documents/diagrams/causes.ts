// The usual reasons why a diagram does not parse. They explain Mermaid's verdict, and never overrule it.

interface Cause {
  kind: string;
  matches(line: string): boolean;
  fix: string;
}

const withoutEntities = (line: string): string => line.replace(/#\w+;/g, '');

const withoutQuoted = (line: string): string => line.replace(/"[^"]*"/g, '""');

/** The text after the colon of a state's transition or description, if the line is one. */
export function stateLabel(line: string): string | undefined {
  if (/^\s*(?:classDef|class|style|accTitle|accDescr|click)\b/.test(line)) return undefined;
  return /^[^:]+:(.*)$/.exec(withoutQuoted(withoutEntities(line)).replace(/:::[\w-]+|%%.*/g, ''))?.[1];
}

function hasBracketInLabel(line: string): boolean {
  const bare = withoutQuoted(line).replace(
    /\(\((.*?)\)\)|\[\[(.*?)\]\]|\(\[(.*?)\]\)|\[\((.*?)\)\]|\{\{(.*?)\}\}/g,
    '[$1$2$3$4$5]',
  );
  return /[[({][^\])}]*[[({]|\|[^|]*[[({][^|]*\|/.test(bare);
}

const CAUSES: Cause[] = [
  {
    kind: 'sequence',
    matches: (line) => /^\s*(?:classDef|class|style)\s|:::/.test(line),
    fix: 'A sequence diagram has no classDef, class or style. Remove the line, and tint steps with `rect rgb(245,194,199)` … `end`.',
  },
  {
    kind: 'sequence',
    matches: (line) => /;\s*\S/.test(withoutEntities(line)),
    fix: 'In a sequence diagram `;` ends the statement. Write a comma, or #59; for a semicolon.',
  },
  {
    kind: 'state',
    matches: (line) => /^[^:]+:.*::/.test(line.replace(/:::[\w-]+/g, '')),
    fix: 'A state label cannot hold `::`. Write a dot, or #58;#58; for the two colons.',
  },
  {
    kind: 'flowchart',
    matches: hasBracketInLabel,
    fix: 'Put double quotes around a label that holds brackets or braces, as in A["load(items[0])"].',
  },
  {
    kind: 'flowchart',
    matches: (line) => /[->&]\s*end\b|^\s*end\s*[-[(]/.test(withoutQuoted(line)),
    fix: '`end` is a keyword. Give the node another id, as in done["end"].',
  },
];

/** Some of the patterns take time with the square of a line's length. */
const MAX_LINE_LENGTH = 1000;

export const usualFix = (kind: string, line: string): string | undefined =>
  CAUSES.find((cause) => cause.kind === kind && cause.matches(line.slice(0, MAX_LINE_LENGTH)))?.fix;
