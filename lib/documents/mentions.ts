// GitHub notifies whoever `@name` or `@org/team` names. A word joiner after the `@` shows as nothing, and stops that.
import { splice } from '../base/text.ts';
import { endOf, findAll, parseMarkdown, startOf } from './markdown.ts';

const JOINER = '\u2060';
const AT = '(?:@|&#0*64;|&#[xX]0*40;|&commat;)';
const URL_OR_MENTION = new RegExp(
  `https?://[^\\s<>)|]+|\\]\\([^\\s()]*(?=\\))|(?<![a-zA-Z\\d])(${AT})([a-zA-Z\\d][a-zA-Z\\d-]*(?:/[\\w-]*[a-zA-Z\\d])?)`,
  'g',
);
const SILENCED = new RegExp(`(${AT})${JOINER}`, 'g');

export interface Mention {
  /** In lower case, without the `@`. */
  name: string;
  /** Where the name starts. */
  at: number;
  isQuoted: boolean;
}

/** Those that would notify someone: none in code, in a URL or in an email address does. `markdown` must be normalised. */
export function mentionsIn(markdown: string): Mention[] {
  const candidates = [...markdown.matchAll(URL_OR_MENTION)].filter((match) => match[1]);
  if (candidates.length === 0) return [];
  const tree = [parseMarkdown(markdown)];
  const covering = (...types: ('code' | 'inlineCode' | 'blockquote')[]): Uint8Array => {
    const isCovered = new Uint8Array(markdown.length);
    for (const node of types.flatMap((type) => findAll(tree, type))) isCovered.fill(1, startOf(node), endOf(node));
    return isCovered;
  };
  const [code, quotes] = [covering('code', 'inlineCode'), covering('blockquote')];
  return candidates
    .filter(({ index }) => !code[index])
    .map(({ 1: at = '', 2: name = '', index }) => ({
      name: name.toLowerCase(),
      at: index + at.length,
      isQuoted: quotes[index] === 1,
    }));
}

export const silenced = (markdown: string, mayNotify: (mention: Mention) => boolean): string =>
  splice(
    markdown,
    mentionsIn(markdown).flatMap((mention) =>
      mayNotify(mention) ? [] : { start: mention.at, end: mention.at, text: JOINER },
    ),
  );

export const unsilenced = (markdown: string): string => markdown.replace(SILENCED, '$1');
