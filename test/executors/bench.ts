import { runAgent } from '../../lib/flows/execution/agent.ts';
import { openProject } from '../../lib/flows/project.ts';

/** Claims an item, and gives a way to start agents on it. They inherit `env` and nothing else. */
export async function benchFor(shop, executor, env = shop.sandbox.env) {
  const assignment = await shop.claim('w');
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  const project = openProject(shop.sandbox.dir, () => {});
  const defaults = { role: 'execute', executor, brief: 'The brief.', attempt: 1, timeoutMs: 60_000 };
  return { project, assignment, start: (job = {}) => runAgent(project, assignment, { ...defaults, ...job }) };
}

/** The id of a conversation that no program has. */
export const GONE = '11111111-1111-4111-8111-111111111111';
