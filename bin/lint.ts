import { count } from '../lib/base/text.ts';
import { verb } from '../lib/cli/command.ts';
import { toggle, words } from '../lib/cli/params.ts';
import { currentProject } from '../lib/cli/project.ts';
import { script } from '../lib/cli/script.ts';
import { describeFinding, isError } from '../lib/documents/findings.ts';
import { lintPaths } from '../lib/flows/documents/lint.ts';

export default script(
  verb({
    name: 'lint',
    summary: 'Check surveys, ADRs and ship-readiness comments',
    args: { path: words('PATH', 'Files or folders. Default: the whole repository') },
    flags: { strict: toggle('Fail on warnings too') },
    async run({ path = [], strict }) {
      const { files, findings } = await lintPaths(currentProject(), path);
      const errors = findings.filter(isError).length;
      const warnings = findings.length - errors;
      const total = `Checked ${count(files.length, 'document')}: ${count(errors, 'error')}, ${count(warnings, 'warning')}.`;
      return {
        json: { files, errors, warnings, findings },
        text: () => [...findings.map(describeFinding), total].join('\n'),
        failed: (strict ? findings.length : errors) > 0,
      };
    },
  }),
);
