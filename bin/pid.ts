import { verb } from '../lib/cli/command.ts';
import { required, text } from '../lib/cli/params.ts';
import { warn } from '../lib/cli/project.ts';
import { projectFor, repo } from '../lib/cli/repo.ts';
import { script } from '../lib/cli/script.ts';
import { fields } from '../lib/cli/table.ts';
import { formatPid } from '../lib/documents/names/pid.ts';
import { lookUpNames } from '../lib/flows/work/names.ts';

export default script(
  verb({
    name: 'pid',
    summary: "Turn any one of an issue's names into all the others",
    args: { name: required(text('A PID, number, URL, branch, worktree, ADR path or pull request title')) },
    flags: { repo },
    async run({ name, repo }) {
      const { pid, names } = await lookUpNames(await projectFor({ repo }, name), name);
      if (!names) warn(`Nothing in this clone tells the title of ${formatPid(pid)}, so its other names are unknown.`);
      const { title = null, slug = null, branch = null, adr = null, worktree = null, prTitle = null } = names ?? {};
      const shown = { pid: formatPid(pid), title, branch, adr, worktree };
      return {
        json: { ...shown, ...pid, slug, pr_title: prTitle },
        text: () => fields({ ...shown, 'pr title': prTitle }, ''),
      };
    },
  }),
);
