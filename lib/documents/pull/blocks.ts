import { escapeRegExp, normalise } from '../../base/text.ts';

/** A part of a body that Pathways rewrites. All that stands outside such parts is people's own. */
export const block = (name: string, content: string): string =>
  `<!-- pathways:${name} -->\n${content.replace(/<!--(?=\s*\/?pathways:)/g, '&lt;!--').trim()}\n<!-- /pathways:${name} -->`;

const patternOf = (name: string): RegExp =>
  new RegExp(`<!-- pathways:${escapeRegExp(name)} -->\\n?([\\s\\S]*?)\\n?<!-- /pathways:${escapeRegExp(name)} -->`);

export const blockIn = (body: string, name: string): string | undefined => patternOf(name).exec(normalise(body))?.[1];

/** Puts what `change` makes of the named part's content in the place of the whole part. */
export const replaceBlock = (body: string, name: string, change: (content: string) => string): string =>
  body.replace(patternOf(name), (_, content: string) => change(content));

/** Replaces the named part, or adds it at the end. */
export function withBlock(body: string, name: string, content: string): string {
  const text = normalise(body);
  if (patternOf(name).test(text)) return text.replace(patternOf(name), () => block(name, content));
  return `${text.trimEnd()}\n\n${block(name, content)}\n`.trimStart();
}
