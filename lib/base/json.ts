import { messageOf, Refusal } from './errors.ts';
import { normalise, oneLine, positionsIn } from './text.ts';

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

// Other tools wrote many of the records that we read, so these take what is usable and ignore the rest.
export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const asText = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);
export const asNumber = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);
export const asList = (value: unknown): unknown[] => (Array.isArray(value) ? value : value == null ? [] : [value]);
export const isText = (value: unknown): value is string => typeof value === 'string';
export const asTexts = (value: unknown): string[] => asList(value).filter(isText);
export const asObjects = (value: unknown): JsonObject[] => asList(value).filter(isObject);

export const prettyJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Parses JSON as people and models save it: perhaps with a byte-order mark, perhaps in a Markdown fence. */
export function parseJson(input: string, name: string): unknown {
  const asItIs = tryParseJson(input);
  if (asItIs !== undefined) return asItIs;
  const text = unfence(normalise(input), name);
  if (!text.trim()) throw new Refusal(`${name} is empty.`, { next: 'Give it a JSON value.' });
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = /position (\d+)/.exec(messageOf(error))?.[1];
    const place = offset ? ` at line ${positionsIn(text)(Number(offset)).line}` : '';
    throw new Refusal(`${name} is not valid JSON${place}.`, {
      items: [oneLine(messageOf(error))],
      next: 'JSON takes double quotes, and no comments or trailing commas. Mend it, then try again.',
    });
  }
}

const MAX_DEPTH = 64;
const MAX_CONTAINERS = 1_000_000;

/** Counted before parsing, since millions of empty lists take fifty times their text in memory. */
function containersIn(text: string): number {
  let [containers, isInText] = [0, false];
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') isInText = !isInText;
    else if (isInText && character === '\\') index++;
    else if (!isInText && (character === '[' || character === '{')) containers++;
  }
  return containers;
}

/** Parses what was passed to a command, within the limits. Writing a value recurses, so its depth has one. */
export function parseJsonArgument(text: string, name: string): unknown {
  const tooMuch = (what: string): Refusal =>
    new Refusal(`${name} has more than ${what}, the most that Pathways takes.`, {
      next: 'Check that it is the right input, or flatten it.',
    });
  if (containersIn(text) > MAX_CONTAINERS) throw tooMuch(`${MAX_CONTAINERS.toLocaleString('en')} lists and objects`);
  const visit = (entry: unknown, depth: number): void => {
    if (depth > MAX_DEPTH) throw tooMuch(`${MAX_DEPTH} levels of nesting`);
    if (typeof entry !== 'object' || entry === null) return;
    for (const inner of Array.isArray(entry) ? entry : Object.values(entry)) visit(inner, depth + 1);
  };
  const value = parseJson(text, name);
  visit(value, 0);
  return value;
}

function fencedBlocks(text: string): { index: number; content: string }[] {
  // Knowing the last closer of each kind spares a search to the end from every fence that is never closed.
  const lastCloser = new Map<string | undefined, number>();
  for (const { 1: fence, index } of text.matchAll(/^(`{3,}|~{3,})[ \t]*$/gm)) lastCloser.set(fence, index);
  const blocks = [];
  const opener = /^(`{3,}|~{3,})[\w ]*\n/gm;
  for (let found = opener.exec(text); found; found = opener.exec(text)) {
    if ((lastCloser.get(found[1]) ?? 0) <= found.index) continue;
    const closer = new RegExp(`^${found[1]}[ \\t]*$`, 'gm');
    closer.lastIndex = opener.lastIndex;
    blocks.push({ index: found.index, content: text.slice(opener.lastIndex, closer.exec(text)?.index) });
    opener.lastIndex = closer.lastIndex;
  }
  return blocks;
}

/** Returns the one fenced block in `text`, on the lines where it stood. Text with no fence comes back as it is. */
export function unfence(text: string, name: string): string {
  const blocks = fencedBlocks(text);
  const [block] = blocks;
  if (!block) return text;
  if (blocks.length > 1) {
    throw new Refusal(`${name} holds ${blocks.length} fenced blocks, so it is not clear which is meant.`, {
      next: 'Keep one of them, then try again.',
    });
  }
  return '\n'.repeat(positionsIn(text)(block.index).line) + block.content;
}
