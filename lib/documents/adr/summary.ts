import { oneLine, truncate } from '../../base/text.ts';
import { headingKey, plainText } from '../markdown.ts';
import { baseName, featureOfAdr } from '../names/pid.ts';
import { type Adr, type AdrStatus, labelledLines } from './parse.ts';
import { UNFILLED } from './rules.ts';

/** What a planner needs to know of a decision without opening it. */
export interface AdrSummary {
  pid: string;
  title: string;
  status: AdrStatus | 'Deprecated' | 'Unknown';
  /** The authors' own words, where they say more or other than `status`: "On hold", "Partly superseded". */
  status_text?: string;
  superseded_by?: string;
  date?: string;
  /** From the top of the working tree. */
  path: string;
  /** The package or feature folder that it belongs to, unless that is the whole repository. */
  home?: string;
  /** Globs or folders. One that starts with `!` takes files out again. */
  governs: string[];
  decision: string;
  /** The worktree that holds it, while it is not merged into this checkout. */
  unmerged_in?: string;
  /** In another convention, so Pathways reads it but neither checks nor edits it. */
  is_foreign?: true;
}

export const MAX_DECISION_LENGTH = 400;

export const pidOf = (path: string): string =>
  /^[A-Za-z][A-Za-z0-9]*-\d+/.exec(baseName(path))?.[0].toUpperCase() ?? baseName(path);

export function summariseAdr(adr: Adr, path: string): AdrSummary {
  const pid = pidOf(path);
  return {
    pid,
    title: adr.title.startsWith(pid) ? adr.title.slice(pid.length).replace(/^[\s:—–-]+/, '') : adr.title,
    status: adr.status ?? 'Unknown',
    superseded_by: adr.status === 'Superseded' ? successorOf(adr) : undefined,
    date: adr.header.find(({ label }) => label === 'date')?.value,
    path,
    home: featureOfAdr(path) || undefined,
    governs: adr.files.length > 0 ? adr.files : [featureOfAdr(path) || '.'],
    decision: truncate(decisionOf(adr), MAX_DECISION_LENGTH),
  };
}

const successorOf = ({ statusText, header }: Adr): string | undefined =>
  /[A-Z][A-Z0-9]*-\d+/.exec([statusText, header.find(({ label }) => label === 'status')?.value].join(' '))?.[0];

export const isLiveDecision = ({ status }: AdrSummary): boolean =>
  !['Superseded', 'Rejected', 'Deprecated'].includes(status);

export const statusInWords = ({ status, status_text, superseded_by }: AdrSummary): string =>
  `${status_text ?? status}${superseded_by ? ` by ${superseded_by}` : ''}`;

/** A Decision section if there is one. Otherwise the recommendation, with the title of the proposal that it picks. */
function decisionOf({ sections, nodes, proposals }: Adr): string {
  const stated = sections
    .find(({ title }) => /^decision\b/.test(headingKey(title)))
    ?.nodes.map(plainText)
    .join(' ');
  const recommended = labelledLines(nodes).findLast(({ label }) => /^recommend/.test(label))?.value ?? '';
  const letter = /^(?:Proposal )?([A-Z])(?![\w'])/.exec(recommended)?.[1];
  const chosen =
    proposals.length === 1
      ? proposals[0]
      : proposals.find(({ title }) => letter && new RegExp(`^Proposal ${letter}\\b`).test(title));
  const parts = stated?.trim()
    ? [stated]
    : [chosen?.title.replace(/\s*\[\w+\]$/, ''), recommended && `Recommended: ${recommended}`];
  return oneLine(parts.filter((part) => part && !UNFILLED.test(part)).join('. '));
}
