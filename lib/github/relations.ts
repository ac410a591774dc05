// Older Enterprise servers know neither sub-issues nor blocked-by links, so these are asked for on their own.
import { unique } from '../base/collections.ts';
import type { GitHub } from './client/connect.ts';
import { unless } from './client/failures.ts';
import { listOf, type Page } from './client/pages.ts';
import { change, queryRepository } from './client/requests.ts';
import { type IssueState, queryIssue, readIssueBody, stateOf } from './issues.ts';

export interface Relative {
  id: string;
  number: number;
  url: string;
  title: string;
  state: IssueState;
  /** `owner/name`, since links can cross repositories. */
  repository: string;
}

interface RelativeNode extends Omit<Relative, 'state' | 'repository'> {
  state: string;
  repository: { nameWithOwner: string };
}

const RELATIVE = 'id number url title state repository { nameWithOwner }';
const SUB_ISSUES = listOf<RelativeNode>(['Issue'], 'subIssues', RELATIVE);
const BLOCKERS = listOf<RelativeNode>(['Issue'], 'blockedBy', RELATIVE);
const BATCH_SIZE = 50;

const toRelative = ({ id, number, url, title, state, repository }: RelativeNode): Relative => ({
  id,
  number,
  url,
  title,
  state: stateOf(state),
  repository: repository.nameWithOwner,
});

/** Makes issue `child` a sub-issue of issue `parent`, unless it is one. */
export async function addSubIssue(github: GitHub, parent: number, child: number): Promise<'linked' | 'unsupported'> {
  type Node = { id: string; parent: { id: string } | null };
  const readChild = (): Promise<Node> => queryIssue<Node>(github, 'ReadParent', child, 'id parent { id }');
  const node = await unless(['unknown-field'], readChild());
  if (!node) return 'unsupported';
  const { id: issueId } = await readIssueBody(github, parent);
  const isLinked = async (): Promise<boolean> => (await readChild()).parent?.id === issueId;
  if (node.parent?.id !== issueId) await change(github, 'addSubIssue', { issueId, subIssueId: node.id }, isLinked);
  return 'linked';
}

export interface Family {
  parent: Relative;
  /** All of the parent's, the issue that was asked about among them. */
  subIssues: Relative[];
}

export async function readFamily(github: GitHub, number: number): Promise<Family | undefined> {
  type Node = { parent: (RelativeNode & { subIssues: Page<RelativeNode> }) | null };
  const fields = `parent { ${RELATIVE} ${SUB_ISSUES.firstPage} }`;
  const parent = (await unless(['unknown-field'], queryIssue<Node>(github, 'ReadFamily', number, fields)))?.parent;
  if (!parent) return undefined;
  const subIssues = await SUB_ISSUES.all(github, parent.id, parent.subIssues);
  return { parent: toRelative(parent), subIssues: subIssues.map(toRelative) };
}

/** What blocks each issue, closed blockers included. Every number gets an entry, even one that names no issue. */
export async function blockedBy(github: GitHub, numbers: readonly number[]): Promise<Map<number, Relative[]>> {
  const blockers = new Map<number, Relative[]>(numbers.map((number) => [number, []]));
  const waiting = unique(numbers);
  while (waiting.length) {
    const fields = waiting
      .splice(0, BATCH_SIZE)
      .map((number) => `issue${number}: issue(number: ${number}) { id number ${BLOCKERS.firstPage} }`);
    type Reply = Record<string, { id: string; number: number; blockedBy: Page<RelativeNode> } | null>;
    const request = queryRepository<Reply>(github, 'BlockedBy', fields.join('\n'), {}, /^issue\d+$/);
    const issues = await unless(['unknown-field'], request);
    if (!issues) break;
    for (const issue of Object.values(issues)) {
      if (issue) blockers.set(issue.number, (await BLOCKERS.all(github, issue.id, issue.blockedBy)).map(toRelative));
    }
  }
  return blockers;
}
