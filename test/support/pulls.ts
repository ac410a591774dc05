import { hostedSandbox } from './hosted.ts';

/** The command line and git, as run inside one piece of work's worktree. */
export function workIn(sandbox, { worktree: cwd, branch }) {
  const inWorktree = (method) => (args, options) => sandbox[method](args, { cwd, ...options });
  const [ok, json, refused, run] = ['ok', 'json', 'refused', 'run'].map(inWorktree);
  return {
    ...{ cwd, branch, ok, json, refused, run },
    next: async (...flags) => (await json(['pr', 'status', ...flags])).next.action,
    push: () => sandbox.git('-C', cwd, 'push', '--quiet', 'origin', branch),
    commit(file, content, message = `Change ${file}`) {
      sandbox.write(`${cwd}/${file}`, content);
      return sandbox.commit(message, cwd);
    },
  };
}

/** Issue 1 with one gated commit, pushed to pull request 2. */
export async function gatedPull({ settings = '', isDraft = false, message } = {}) {
  const world = await hostedSandbox({ settings });
  const { sandbox, repo } = world;
  repo.addIssue({ title: 'Retry uploads' });
  const work = workIn(sandbox, await sandbox.json(['start', '1']));
  const head = work.commit('src/a.js', 'retry\n', message);
  await work.ok(['pr', 'gate']);
  work.push();
  return { ...world, work, head, pull: Object.assign(repo.pull(2), { isDraft }) };
}
