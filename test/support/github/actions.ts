// Runs of workflows, and the merge queue.
import { newId, now } from './clock.ts';

let lastRun = 0;

/**
 * One run of a workflow. `jobs` maps names to a conclusion or to the fields of `addCheck`. A run may have none, and is
 * then only among the commit's suites. `status` and `conclusion` follow from the jobs unless they are given.
 */
export function addRun(repo, oid, { workflow = 'CI', event = 'pull_request', jobs = {}, ...fields } = {}) {
  const run = { id: ++lastRun, oid, workflow, event, createdAt: now(), ...fields };
  repo.runs.push(run);
  for (const [name, job] of Object.entries(jobs))
    repo.addCheck(oid, { name, workflow, run, ...(job && typeof job === 'object' ? job : { conclusion: job }) });
  return run;
}

export function suiteView(repo, run) {
  const conclusions = (repo.checks[run.oid] ?? []).filter((job) => job.run === run).map(({ conclusion }) => conclusion);
  const status = run.status ?? (conclusions.includes(null) ? 'IN_PROGRESS' : 'COMPLETED');
  const ended = ['FAILURE', 'CANCELLED', 'SUCCESS', 'SKIPPED'].find((one) => conclusions.includes(one));
  const { id, event, createdAt, workflow } = run;
  return {
    status,
    conclusion: status === 'COMPLETED' ? (run.conclusion ?? ended) : null,
    app: { slug: 'github-actions' },
    workflowRun: {
      ...{ databaseId: id, event, createdAt, url: `${repo.url}/actions/runs/${id}` },
      workflow: { id: `W_${workflow}`, name: workflow },
    },
  };
}

/** An installed app gets a suite for every commit, and may never start it. */
export const IDLE_SUITE = { status: 'QUEUED', conclusion: null, app: { slug: 'idle' }, workflowRun: null };

/** `subject` is an issue or a pull request, and `__typename` the kind of event. */
export function addEvent(subject, __typename, fields = {}) {
  subject.timeline.push({ id: newId('Event'), __typename, createdAt: now(), ...fields });
}

export function dropFromQueue(pull, reason) {
  pull.repo.queue = pull.repo.queue.filter((other) => other !== pull);
  addEvent(pull, 'RemovedFromMergeQueueEvent', { reason });
}
