import { escapeRegExp, fillTemplate, normalise, paragraphs, splice } from '../../base/text.ts';
import { type DiagramParser, judgeDiagrams } from '../diagrams/judge.ts';
import { isError } from '../findings.ts';
import { escapeMarkdown, headingKey, nestedBelow, sealed } from '../markdown.ts';
import { adrPath, formatPid, type Pid, subId } from '../names/pid.ts';
import { PROMOTION_ARROW_PATTERN, ROW_ID_PATTERN } from '../smells.ts';
import { EMPTY_SECTION, joinBody, type Part, saidIn, splitBody } from '../thread/body.ts';
import type { PeoplesComment } from '../thread/comments.ts';
import { EARLIER } from '../thread/rewrite.ts';
import { type AdrStatus, diagramsIn, parseAdr } from './parse.ts';
import { recommending, withoutRecommendations, withRecommended } from './recommendation.ts';
import { inspectAdr } from './rules.ts';

interface Seed {
  pid: Pid;
  title: string;
  status: AdrStatus;
  /** The body. */
  body: string;
  /** Solutions that research proposed, and then gave up. */
  earlier?: readonly string[];
  /** What people wrote since the last assessment. */
  comments?: readonly PeoplesComment[];
}

export const adrHeader = ({ pid, title, status }: Omit<Seed, 'body'>): string =>
  `# ${formatPid(pid)} ${escapeMarkdown(title)}\n\n- **Status:** ${status}\n- **Closes:** #${pid.number}\n- **Date:** ${new Date().toISOString().slice(0, 10)}`;

/** A first ADR that takes over as much of the issue as it can while linting without errors. */
export async function seedAdr(seed: Seed, template: string, parse: DiagramParser): Promise<string> {
  const pid = formatPid(seed.pid);
  const text = withSubIds(normalise(seed.body), pid);
  const body = splitBody(text);
  const said = (key: string): string => nestedBelow(saidIn(body, key), key === 'problem' ? 2 : 3);
  const solution = said('proposed solution');
  const isMoved = ({ key }: Part): boolean => key === 'proposed solution' || key === headingKey(EARLIER.solution);
  const parts = body.parts.filter((part) => isWorthKeeping(part) && !isMoved(part));
  const whole = `${adrHeader(seed)}\n\n${joinBody({ ...body, parts })}`;
  const templated = fromTemplate(seed, template, said('problem') || nestedBelow(body.preamble.trim(), 2), solution);
  const earlier = [said(headingKey(EARLIER.solution)), ...(seed.earlier ?? [])];
  const answers = said('open questions') ? answersSection(seed.comments ?? []) : '';
  const completed = (draft: string, rejected: readonly string[]): string =>
    `${paragraphs(sealed(draft.trimEnd()), solution && rejectedSection(rejected), answers)}\n`;
  const drafts = [
    completed(solution ? withRecommended(whole, solution) : whole, earlier),
    completed(templated, [said('proposals'), ...earlier]),
    templated,
  ];
  for (const draft of drafts) {
    const { faults } = inspectAdr(parseAdr(draft), draft, adrPath(pid, 'draft'), []);
    if (!faults.some(isError)) return withBrokenDiagramsAsText(draft, parse);
  }
  return fromTemplate(seed, template, '', '');
}

function rejectedSection(solutions: readonly string[]): string {
  const entries = solutions
    .filter(Boolean)
    .map((text, index) => `### Alternative ${index + 1}\n\n${withoutRecommendations(nestedBelow(text, 3))}`);
  if (entries.length === 0) return '';
  const lead = "The issue's solution replaced these. They are rejected, except for what it takes over from them.";
  return paragraphs('## Rejected alternatives', lead, ...entries);
}

/** Only a reader can tell which question a comment answers. A stranger's words are not committed. */
function answersSection(comments: readonly PeoplesComment[]): string {
  const entries = comments
    .filter(({ author_can_write }) => author_can_write)
    .map(({ author, body }) => `- ${escapeMarkdown(author)}: ${escapeMarkdown(body)}`);
  if (entries.length === 0) return '';
  const lead = "These comments came after the issue's open questions, and may answer them.";
  return paragraphs('## Said since the last assessment', lead, entries.join('\n'));
}

const isWorthKeeping = ({ key, content }: Part): boolean => key !== 'research log' && content.trim() !== EMPTY_SECTION;

/** An ADR that is written after the fact. `files` are those of the folder, largest first. */
export function retrofitAdr(
  seed: Pick<Seed, 'pid' | 'title'>,
  template: string,
  folder: string,
  files: readonly string[],
): string {
  return fillTemplate(template, {
    header: adrHeader({ ...seed, status: 'Documented' }),
    folder,
    row: subId(formatPid(seed.pid), 1),
    files: files
      .slice(0, 10)
      .map((file) => `- \`${file}\``)
      .join('\n'),
  });
}

function fromTemplate(seed: Seed, template: string, problem: string, solution: string): string {
  const declared = parseAdr(problem)
    .smellTables.flat()
    .map(({ id }) => id);
  const firstRow = subId(formatPid(seed.pid), 1);
  // Aligned as prettier does it, since a commit hook may check that.
  const table = [
    `| ${'ID'.padEnd(firstRow.length)} | State     | Smell                        |`,
    `| ${'-'.repeat(firstRow.length)} | --------- | ---------------------------- |`,
    `| ${firstRow} | 🔴 Broken | TODO: one row for each smell |`,
  ].join('\n');
  return fillTemplate(template, {
    header: adrHeader(seed),
    problem: [problem || "TODO: what is wrong, and a diagram of today's shape", declared.length === 0 && table]
      .filter(Boolean)
      .join('\n\n'),
    solution: solution || 'TODO: what changes, and a diagram of the proposed shape',
    recommended: solution ? recommending('A', solution) : 'TODO: which proposal, and why',
    closes: declared.join(', ') || firstRow,
  });
}

/** Turns a survey's row IDs into sub-IDs wherever they are mentioned, except inside a URL. Rows keep their numbers if they can. */
export function withSubIds(markdown: string, pid: string): string {
  const rowId = new RegExp(`^${ROW_ID_PATTERN}(?![.\\d])`);
  const ids = parseAdr(markdown)
    .smellTables.flat()
    .flatMap(({ id }) => rowId.exec(id)?.[0] ?? []);
  if (ids.length === 0) return markdown;
  const numbers = ids.map((id) => Number(id.replace(/.*-/, '')));
  const rowOf = new Map(
    ids.map((id, index) => [id, new Set(numbers).size === ids.length ? (numbers[index] ?? 0) : index + 1]),
  );
  const promotion = `(?:${PROMOTION_ARROW_PATTERN}${escapeRegExp(pid)}(?![.\\d]))?`;
  const mention = new RegExp(
    `https?://[^\\s)>]+|(?<![A-Za-z0-9]|\\w_)(${ids.join('|').replaceAll('_', '\\\\?_')})(?![A-Za-z0-9]|\\.\\d)${promotion}`,
    'g',
  );
  return markdown.replace(mention, (whole, id?: string) =>
    id ? subId(pid, rowOf.get(id.replaceAll('\\', '')) ?? 0) : whole,
  );
}

/** The source of a diagram that does not parse is still worth reading, so it stays as a plain code block. */
export async function withBrokenDiagramsAsText(markdown: string, parse: DiagramParser): Promise<string> {
  const faults = await judgeDiagrams(diagramsIn(parseAdr(markdown).nodes, markdown), parse);
  const starts = new Set(
    faults.filter(isError).map(({ anchor = 0 }) => markdown.slice(anchor).search(/mermaid/i) + anchor),
  );
  return splice(
    markdown,
    [...starts].map((start) => ({ start, end: start + 'mermaid'.length, text: 'text' })),
  );
}
