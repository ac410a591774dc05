import { Refusal } from '../lib/base/errors.ts';
import { verb } from '../lib/cli/command.ts';
import { dryRun, toggle } from '../lib/cli/params.ts';
import { projectFor, repo } from '../lib/cli/repo.ts';
import { script } from '../lib/cli/script.ts';
import { fields, lines } from '../lib/cli/table.ts';
import { installRuleset, planRuleset } from '../lib/flows/ruleset.ts';
import { confirm } from '../lib/system/confirm.ts';

export default script(
  verb({
    name: 'ruleset',
    summary: 'Install a GitHub ruleset that holds branch names to the naming template',
    flags: { yes: toggle('Install it without asking', 'y'), repo, dryRun },
    async run(input) {
      const { github, ruleset } = await planRuleset(await projectFor(input));
      const summary = fields({
        repository: github.slug,
        'names must match': ruleset.pattern,
        except: ruleset.exclude.join(' '),
      });
      const json = { repository: github.slug, ...ruleset };
      if (input.dryRun)
        return { json: { ...json, dry_run: true }, text: () => lines('Would install this ruleset:', summary) };
      if (
        !input.yes &&
        !(await confirm(lines('Everyone who pushes will be held to this ruleset:', summary, 'Install it?'), {
          unattended: false,
        }))
      ) {
        throw new Refusal('The ruleset binds everyone who pushes, so it needs your word. Nothing was installed.', {
          items: [summary],
          next: 'Install it with: pathways ruleset --yes',
        });
      }
      const isNew = await installRuleset(github, ruleset);
      return {
        json: { ...json, created: isNew },
        text: () =>
          isNew
            ? lines('Installed the ruleset:', summary)
            : `${github.slug} has the ruleset "${ruleset.name}" already.`,
      };
    },
  }),
);
