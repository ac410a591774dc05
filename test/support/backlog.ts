import { Sandbox } from './sandbox.ts';

export const STORE = '.workflow/issues';
export const ISSUES = `${STORE}/issues.jsonl`;
export const HISTORY = `${STORE}/issue-history.jsonl`;

export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

export const recordsIn = (repo, file) => (repo.read(file).match(/.+/g) ?? []).map((line) => JSON.parse(line));

export const issueRecord = (id, fields = {}) => ({
  id,
  title: `Issue ${id}`,
  status: 'registered',
  priority: 3,
  ...fields,
});

/** A repository whose store holds these issues, by id. One that has `files` is planned, with a solution that touches them. */
export function repoWithBacklog(issues) {
  const repo = new Sandbox({ commit: false });
  const records = Object.entries(issues).map(([id, { files, ...fields }]) => {
    if (!files) return issueRecord(id, fields);
    const solution = { id: `SOL-${id}-1`, is_bound: true, tasks: [{ id: 'T1', title: 'Do it', files }] };
    repo.write(`${STORE}/solutions/${id}.jsonl`, jsonLines([solution]));
    return issueRecord(id, { status: 'planned', bound_solution_id: solution.id, ...fields });
  });
  repo.write(ISSUES, jsonLines(records));
  return repo;
}
