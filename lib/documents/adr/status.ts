import { posix } from 'node:path';
import { splice } from '../../base/text.ts';
import { endOf, startOf } from '../markdown.ts';
import { type Adr, parseAdr } from './parse.ts';

/** A link from the ADR at `from` to the one at `to`. Both paths are from the top of the working tree. */
export const adrLink = (pid: string, from: string, to: string): string =>
  `[${pid}](${encodeURI(posix.relative(posix.dirname(from), to)).replace(/[()]/g, (bracket) => `%${bracket.charCodeAt(0).toString(16)}`)})`;

/** Sets the status wherever the ADR states it. `by` is the link to what supersedes it. `text` must be normalised. */
export function withStatus(text: string, status: string, by?: string): string {
  const adr = parseAdr(text);
  const written = by ? `${status} by ${by}` : status;
  const frontMatter = text.slice(0, adr.frontMatter.end);
  const stated = adr.sections
    .find(({ title }) => /^status$/i.test(title))
    ?.nodes.find(({ type }) => type === 'paragraph');
  const isInHeader = adr.header.some(({ label }) => label === 'status');
  const isOnlyInFrontMatter = 'status' in adr.frontMatter.data && !by && !isInHeader;
  const body =
    stated && !isInHeader
      ? splice(text, [{ start: startOf(stated), end: endOf(stated), text: written }])
      : isOnlyInFrontMatter
        ? text
        : withHeaderLine(text, adr, 'Status', written);
  const inItsCase = (old: string): string => (old === old.toLowerCase() ? status.toLowerCase() : status);
  return (
    frontMatter.replace(
      /^(status\s*:[ \t]*)[^#\n]*?(?=\s+#|$)/m,
      (line, key: string) => key + inItsCase(line.slice(key.length)),
    ) + body.slice(frontMatter.length)
  );
}

/** Adds `link` to the Supersedes line or, without one, takes `pid` out of it. */
export function withSupersedes(text: string, pid: string, link?: string): string {
  const adr = parseAdr(text);
  const line = adr.header.find(({ label }) => label === 'supersedes');
  const current = line
    ? text
        .slice(line.labelEnd, endOfValue(text, line.end))
        .replace(/^\s*:?\s*/, '')
        .split(/,\s*/)
    : [];
  const entries = [
    ...current.filter((entry) => entry && !new RegExp(`^\\[?${pid}(?!\\d)`).test(entry)),
    ...(link ? [link] : []),
  ];
  if (entries.length > 0) return withHeaderLine(text, adr, 'Supersedes', entries.join(', '));
  return line
    ? splice(text, [{ start: text.lastIndexOf('\n', line.start), end: endOfValue(text, line.end), text: '' }])
    : text;
}

/** A value runs up to the next label, and what sets the two apart is not part of it. */
function endOfValue(text: string, end: number): number {
  let at = end;
  while (/[\s\\·|]/.test(text[at - 1] ?? '')) at--;
  return at;
}

function withHeaderLine(text: string, { header, nodes, frontMatter }: Adr, label: string, value: string): string {
  const line = header.find((candidate) => candidate.label === label.toLowerCase());
  if (line) {
    const typed = /^(?:\*\*|__)[^:*_]+(?::(?:\*\*|__)|(?:\*\*|__)\s*:)/.exec(text.slice(line.start, line.end))?.[0];
    return splice(text, [
      { start: line.start, end: endOfValue(text, line.end), text: `${typed ?? `**${label}:**`} ${value}` },
    ]);
  }
  const last = header.at(-1);
  const title = nodes.find((node) => node.type === 'heading' && node.depth === 1);
  const at = last ? endOfValue(text, last.end) : title ? endOf(title) : frontMatter.end;
  const lead = last
    ? `\n${/^\s*[-*+] /.exec(text.slice(text.lastIndexOf('\n', last.start) + 1))?.[0] ?? ''}`
    : title
      ? '\n\n- '
      : '- ';
  return splice(text, [{ start: at, end: at, text: `${lead}**${label}:** ${value}${last || title ? '' : '\n\n'}` }]);
}
