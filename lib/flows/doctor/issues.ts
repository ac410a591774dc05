import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../../base/collections.ts';
import { asText } from '../../base/json.ts';
import { count, shellWord } from '../../base/text.ts';
import { parsePid } from '../../documents/names/pid.ts';
import { findCycle } from '../../planning/graph.ts';
import { dependenciesOf, type Issue, isIssueRecord, toIssue } from '../../planning/issue.ts';
import { parsePriority } from '../../planning/priority.ts';
import { HISTORY_FILE, OPEN_FILE } from '../../store/issues.ts';
import { RecordFile } from '../../store/record-file.ts';
import type { Tables } from '../../store/store.ts';
import type { Finding, Place } from './finding.ts';

interface Copy {
  issue: Issue;
  shelf: RecordFile;
  place: Place;
}

function readShelves({ files }: Tables): { open: RecordFile; history: RecordFile; copies: Copy[] } {
  const [open, history] = [new RecordFile(files, OPEN_FILE), new RecordFile(files, HISTORY_FILE)];
  const copies = [history, open].flatMap((shelf) =>
    shelf.records.filter(isIssueRecord).map((record) => ({
      issue: toIssue(record),
      shelf,
      place: { file: shelf.name, line: shelf.lineNumberOf(record) },
    })),
  );
  return { open, history, copies };
}

/** The issues that one line alone stands for. A mend to any other could hit the wrong one. */
export const unambiguousIssues = (tables: Tables): Copy[] =>
  [...groupBy(readShelves(tables).copies, ({ issue }) => issue.id).values()].flatMap((same) =>
    same.length === 1 ? same : [],
  );

const changedAt = ({ issue }: Copy): number => Date.parse(asText(issue.record.updated_at) ?? '');

/** Whether two lines are versions of one issue, of which `later` is beyond doubt the one to keep. */
function supersedes(later: Copy, earlier: Copy, isFurtherDown: boolean): boolean {
  const [a, b] = [later.issue, earlier.issue];
  if (isDeepStrictEqual(a.record, b.record)) return isFurtherDown;
  if (a.title !== b.title || a.record.created_at !== b.record.created_at) return false;
  return changedAt(later) > changedAt(earlier);
}

export function* sharedIds(tables: Tables): Iterable<Finding> {
  for (const [id, copies] of groupBy(readShelves(tables).copies, ({ issue }) => issue.id)) {
    const successors = copies.map((copy, index) =>
      copies.find((other, at) => at !== index && supersedes(other, copy, at > index)),
    );
    const rivals = copies.filter((_, index) => !successors[index]);
    for (const { shelf, place } of copies.filter((copy) => !rivals.includes(copy))) {
      yield {
        kind: 'duplicate-issue',
        ...place,
        problem: `This is an older copy of ${id}.`,
        remedy: 'Set it aside.',
        mend: () => shelf.setAside(place.line),
      };
    }
    const answering = rivals.pop()?.place;
    for (const { place } of rivals) {
      yield {
        kind: 'shared-id',
        ...place,
        problem: `${id} is also the id of ${answering?.file}:${answering?.line}, which hides this line.`,
        remedy: 'In an editor, give one of them a new id, or remove the one that is out of date.',
      };
    }
  }
}

export function* misplacedIssues(tables: Tables): Iterable<Finding> {
  const { open, history, copies } = readShelves(tables);
  for (const [copy, twin] of groupBy(copies, ({ issue }) => issue.id).values()) {
    if (!copy?.issue.stage || twin) continue;
    const { issue, shelf, place } = copy;
    const proper = issue.stage === 'completed' ? history : open;
    if (shelf === proper) continue;
    yield {
      kind: 'misplaced-issue',
      ...place,
      problem: `${issue.id} is ${issue.status}, but is ${shelf === open ? 'among the open issues' : 'in history'}.`,
      remedy: `Move it to ${proper.name}.`,
      mend: () => shelf.move(issue.record, issue.record, proper),
    };
  }
  const events = history.records.filter((record) => !isIssueRecord(record)).length;
  if (events > 0)
    yield {
      kind: 'events',
      file: HISTORY_FILE,
      problem: `It logs ${count(events, 'event')} of another tool, which no list shows.`,
    };
}

export function* issueFields(tables: Tables): Iterable<Finding> {
  const { issues } = tables;
  const open = unambiguousIssues(tables).filter(({ issue }) => issue.stage !== 'completed');
  for (const { issue, place } of open) {
    const { id, record } = issue;
    const wrong = (kind: string, problem: string, flag: string): Finding => ({
      kind,
      ...place,
      problem: `${id} ${problem}.`,
      remedy: `Run: pathways issue update ${shellWord(id)} ${flag}`,
    });
    if (!issue.stage)
      yield wrong('issue-status', `has the unknown status ${JSON.stringify(issue.status)}`, '--status S');
    if (!issue.title.trim()) yield wrong('issue-title', 'has no title', '--title TEXT');
    if (record.priority != null && !parsePriority(record.priority))
      yield wrong('issue-priority', `has the unknown priority ${JSON.stringify(record.priority)}`, '--priority P');
    for (const name of dependenciesOf(issue).filter((other) => !issues.byId(other) && !parsePid(other)))
      yield wrong('issue-dependency', `depends on ${name}, which is not in the store`, '--depends-on A,B');
  }
  const byId = new Map(open.map((copy) => [copy.issue.id, copy]));
  const cycle = findCycle(open, ({ issue }) => dependenciesOf(issue).flatMap((id) => byId.get(id) ?? []));
  if (cycle?.[0]) {
    yield {
      kind: 'issue-cycle',
      ...cycle[0].place,
      problem: `These depend on each other: ${cycle.map(({ issue }) => issue.id).join(' → ')}.`,
      remedy: 'Drop a dependency with: pathways issue update ID --depends-on A,B',
    };
  }
}
