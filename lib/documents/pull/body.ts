// Puts Pathways' parts into a pull request's body, around and between what people wrote.
import { fingerprint, normalise, paragraphs } from '../../base/text.ts';
import { endOf, headingKey, parseMarkdown, plainText, sealed, startOf } from '../markdown.ts';
import { block, blockIn, replaceBlock } from './blocks.ts';
import { defused } from './keywords.ts';

/** Each part, with the headings of a template that it belongs under. */
const HOMES = {
  links: /\b(?:issues?|tickets?|related|links?|references?)\b/,
  report: /\b(?:summary|description|overview|what|changes?)\b/,
  checks: /\b(?:test(?:s|ed|ing)?|checks|verification|validation|qa)\b/,
  sessions: undefined,
};

type Name = keyof typeof HOMES;

/** A part that is not given stays as it is, and an empty one is removed. */
export type Parts = Partial<Record<Name, string>>;

const NAMES = Object.keys(HOMES) as Name[];
const STAMP = /^<!-- pathways-lines ([0-9a-f ]*) -->$/m;

const markOf = (line: string): string => fingerprint(line).slice(-5);

/** The stamp lists the lines that are ours, so that any clone can tell which lines someone added. */
function stamped(name: Name, content: string): string {
  const lines = (blockIn(block(name, content), name) ?? '').split('\n').filter((line) => line.trim());
  return block(name, `${content}\n\n<!-- pathways-lines ${lines.map(markOf).join(' ')} -->`);
}

function addedByPeople(content: string): string {
  const ours = STAMP.exec(content)?.[1]?.split(' ');
  if (!ours) return '';
  const lines = content.replace(STAMP, '').split('\n');
  const theirs = lines.filter((line) => !line.trim() || !ours.includes(markOf(line)));
  return sealed(
    theirs
      .join('\n')
      .replace(/\n{3,}/g, '\n\n')
      .trim(),
  );
}

/** People's own headings, each with the place where the text under it ends. */
function headingsOf(body: string): { key: string; end: number }[] {
  const nodes = parseMarkdown(body).children;
  const found: { key: string; end: number }[] = [];
  let isOurs = false;
  for (const node of nodes) {
    const marker =
      node.type === 'html'
        ? body
            .slice(startOf(node), endOf(node))
            .match(/<!-- \/?pathways:/g)
            ?.at(-1)
        : undefined;
    if (marker) isOurs = !marker.includes('/');
    if (node.type === 'heading' && !isOurs) found.push({ key: headingKey(plainText(node)), end: 0 });
    const last = found.at(-1);
    if (last) last.end = endOf(node);
  }
  return found;
}

function inserted(body: string, name: Name, text: string): string {
  // "Type of change" heads a list of boxes, and no description.
  const home = headingsOf(body).find(({ key }) => HOMES[name]?.test(key) && !/^(?:types?|kind)\b/.test(key));
  if (home) return paragraphs(sealed(body.slice(0, home.end)), text) + body.slice(home.end);
  return name === 'links' ? paragraphs(text, body) : paragraphs(sealed(body.trimEnd()), text);
}

/** The template is added once, with the first report, unless the body was written from it. */
function withTemplate(body: string, template: string): string {
  const ownHeadings = headingsOf(body).map(({ key }) => key);
  const isUsed = body.includes(template) || headingsOf(template).some(({ key }) => ownHeadings.includes(key));
  if (isUsed || blockIn(body, 'report') !== undefined) return body;
  return paragraphs(sealed(replaceBlock(body, 'links', addedByPeople).trim()), defused(template));
}

/** What someone wrote inside one of the parts moves to just below it. */
export function filledBody(current: string, parts: Parts, template = ''): string {
  let body = withTemplate(normalise(current), normalise(template).trim());
  for (const name of NAMES) {
    const content = parts[name];
    if (content === undefined) continue;
    const text = content && stamped(name, content);
    if (blockIn(body, name) !== undefined)
      body = replaceBlock(body, name, (old) => paragraphs(text, addedByPeople(old)));
    else if (text) body = inserted(body, name, text);
  }
  return body.trim();
}

/** Where GitHub looks for it. Of a folder of templates it uses none unasked, so one is taken only if it is alone. */
export function templateAmong(files: readonly string[]): string | undefined {
  const matching = (pattern: string): string[] =>
    ['\\.github/', '', 'docs/']
      .map((folder) => new RegExp(`^${folder}${pattern}$`, 'i'))
      .flatMap((place) => files.filter((file) => place.test(file)));
  const choices = matching('pull_request_template/[^/]+\\.md');
  return matching('pull_request_template(?:\\.md|\\.txt)?')[0] ?? (choices.length === 1 ? choices[0] : undefined);
}
