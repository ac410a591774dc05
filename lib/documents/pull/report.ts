import { count, listWords, normalise, oneLine, paragraphs, truncate } from '../../base/text.ts';
import type { Prose, ProseRow } from '../../schemas/types.ts';
import { codeSpan, escapeMarkdown, markdownTable, nestedBelow } from '../markdown.ts';
import type { Entry } from './journal.ts';
import { defused } from './keywords.ts';
import { type Criterion, evidenceProblem, type LineCount, type Tier } from './prose.ts';
import { type Review, reviewText } from './review.ts';
import { bullets, sentence } from './wording.ts';

export interface Facts {
  tier: Tier;
  /** Why the report is a full one. */
  reasons: string[];
  files: { path: string; added: number; removed: number }[];
  changed_lines: number;
  areas: string[];
  new_modules: string[];
  /** PIDs. */
  issues: string[];
  criteria: Criterion[];
  journal: Entry[];
  /** What the branch's own ADRs decide. */
  adrs: { title: string; decision: string }[];
  review: Review;
}

export interface Account {
  prose: Prose;
  /** The branch's own change is no longer the one that it describes. */
  isStale: boolean;
}

export const NOTHING_TO_ANALYSE = 'There is nothing to analyse: the branch changes no file.';
export const NO_PROSE = '_No prose was supplied, so this report holds only the facts._';
const MAX_FILES = 20;
const MAX_COPIED_LENGTH = 600;

const section = (title: string, content?: string): string | undefined => content && `### ${title}\n\n${content}`;
const copied = (text: string): string => escapeMarkdown(truncate(oneLine(text), MAX_COPIED_LENGTH));
const written = (markdown = ''): string => nestedBelow(normalise(markdown).trim(), 3);

/** A row for every criterion, then the model's own. Evidence that has gone since no longer supports a Met. */
export function requirementRows(
  criteria: readonly Criterion[],
  prose: Prose | undefined,
  linesOf: LineCount,
): ProseRow[] {
  const given = prose?.requirements ?? [];
  const rows = criteria.map(({ id, text }): ProseRow => {
    const row = given.find((candidate) => candidate.id && candidate.criterion === text);
    return { ...(row ?? { status: 'Not Addressed', note: 'Nobody has assessed it yet.' }), id, criterion: text };
  });
  return [...rows, ...given.filter(({ id }) => id === undefined)].map((row) => {
    const evidence = (row.evidence ?? []).filter((place) => !evidenceProblem(place, linesOf));
    if (row.status !== 'Met' || evidence.length > 0) return { ...row, evidence };
    return { ...row, evidence, status: 'Not Addressed', note: 'The evidence that was given no longer exists.' };
  });
}

function requirementsText({ issues }: Facts, rows: readonly ProseRow[]): string {
  if (rows.length === 0)
    return issues.length === 0
      ? '_There is no issue, and no requirements were given._'
      : `_${listWords(issues)} ${issues.length > 1 ? 'list' : 'lists'} no requirements._`;
  const cells = rows.map(({ criterion = '', status, evidence = [], note = '' }) => [
    copied(criterion),
    status,
    evidence.map(codeSpan).join(', '),
    sentence(note),
  ]);
  return markdownTable(['Requirement', 'Status', 'Evidence', 'Note'], cells);
}

function decisionsText({ journal, adrs }: Facts, prose?: Prose): string {
  const recorded = [...adrs.map(({ title, decision }) => ({ title, why: decision })), ...journal].map(
    ({ title, why }) => `**${copied(title)}**: ${sentence(truncate(why, MAX_COPIED_LENGTH))}`,
  );
  return bullets([...recorded, ...(prose?.decisions ?? []).map(sentence)]);
}

function filesText({ files, new_modules }: Facts): string {
  const largest = files.toSorted((a, b) => b.added + b.removed - a.added - a.removed).slice(0, MAX_FILES);
  return bullets([
    ...new_modules.slice(0, MAX_FILES).map((folder) => `New module: ${codeSpan(folder)}`),
    ...largest.map(({ path, added, removed }) => `${codeSpan(path)} +${added} −${removed}`),
    ...(files.length > MAX_FILES ? [`and ${count(files.length - MAX_FILES, 'smaller change')}`] : []),
  ]);
}

export function reportText(facts: Facts, rows: readonly ProseRow[], account?: Account): string {
  if (facts.files.length === 0) return NOTHING_TO_ANALYSE;
  const prose = account?.prose;
  const full = [
    section('How it connects', paragraphs(written(prose?.connections), filesText(facts))),
    section('What to verify', bullets(prose?.verify?.map(sentence)) || '_Nothing was named._'),
  ];
  return defused(
    paragraphs(
      prose ? written(prose.summary) : NO_PROSE,
      `${count(facts.changed_lines, 'line')} changed in ${count(facts.files.length, 'file')}.`,
      section('Requirements', requirementsText(facts, rows)),
      section('Decisions', decisionsText(facts, prose)),
      ...(facts.tier === 'full' ? full : []),
      section('Review', reviewText(facts.review)),
      section('Unrelated findings', bullets(prose?.unrelated?.map(sentence))),
    ),
  );
}
