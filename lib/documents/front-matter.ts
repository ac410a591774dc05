import matter from 'gray-matter';
import { Refusal } from '../base/errors.ts';
import { isObject, type JsonObject } from '../base/json.ts';
import { parseYaml } from '../base/yaml.ts';
import { blank } from './markdown.ts';

export interface FrontMatter {
  data: JsonObject;
  /** The text with the front matter turned to spaces, so that every offset still holds. */
  content: string;
  /** Where the front matter stops: 0 if there is none. */
  end: number;
  problem?: string;
}

/** `text` must be normalised. */
export function readFrontMatter(text: string): FrontMatter {
  // Only plain YAML is handed to gray-matter, which would execute a block that opens with `---js`.
  const block = /^---(?:ya?ml)?[ \t]*\n(?:[\s\S]*?\n)??---[ \t]*(?:\n|$)/.exec(text)?.[0];
  if (!block) return { data: {}, content: text, end: 0 };
  const place = { content: blank(block) + text.slice(block.length), end: block.length };
  const yaml = (source: string): object => Object(parseYaml(source, 'The front matter') ?? {});
  try {
    const { data } = matter(block, { engines: { yaml } });
    const isMapping = isObject(data) && Object.getPrototypeOf(data) === Object.prototype;
    return isMapping ? { data, ...place } : { data: {}, ...place, problem: 'The front matter is not a YAML mapping.' };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { data: {}, ...place, problem: error.message };
  }
}
