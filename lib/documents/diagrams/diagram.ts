export interface Diagram {
  /** The text that Mermaid gets. */
  source: string;
  /** Where the diagram begins in its document. */
  start: number;
  /** The offset in the document of each line of `source`. */
  lineOffsets: number[];
}

export interface Statement {
  text: string;
  /** The index of its line in the source. */
  line: number;
}

/** The lines that Mermaid's grammar sees: no front matter, directives, comments or blank lines. */
export function statementsOf(source: string): Statement[] {
  const hide = (block: string): string => block.replace(/[^\n]/g, '');
  return source
    .replace(/^\s*---[ \t]*\n[\s\S]*?\n[ \t]*---[ \t]*(?=\n|$)/, hide)
    .replace(/%%\{[\s\S]*?(?:\}%%|$)/g, hide)
    .split('\n')
    .map((text, line) => ({ text, line }))
    .filter(({ text }) => !/^\s*(?:%%|$)/.test(text));
}

export const keywordOf = (source: string): string => /[\w-]+/.exec(statementsOf(source)[0]?.text ?? '')?.[0] ?? '';

/** One name for the spellings of a kind: `graph` is `flowchart`, and `stateDiagram-v2` is `state`. */
export const kindOfDiagram = (source: string): string =>
  keywordOf(source)
    .replace(/-(?:v2|beta|elk)$/, '')
    .replace(/Diagram$/, '')
    .replace(/^graph$/, 'flowchart');

/** The offsets of the lines of `text`, which starts at `start` in its document. */
export function lineOffsetsOf(text: string, start: number): number[] {
  let offset = start;
  return text.split('\n').map((line) => {
    offset += line.length + 1;
    return offset - line.trimStart().length - 1;
  });
}
