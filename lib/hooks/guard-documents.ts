import path from 'node:path';
import { asText } from '../base/json.ts';
import { count } from '../base/text.ts';
import { predictEdit } from '../documents/edit.ts';
import { describeFinding, isError } from '../documents/findings.ts';
import { kindByPath } from '../documents/lint.ts';
import { refuseOversize } from '../files/read.ts';
import { judgeChange, spendBypass, textBeforeChange } from '../flows/documents/guard.ts';
import { BYPASS_FILE } from '../settings/settings.ts';
import { install } from '../system/install.ts';
import { projectOf } from './project.ts';
import type { HookEvent, Reply } from './protocol.ts';

export async function guardDocuments(event: HookEvent): Promise<Reply> {
  const file = path.resolve(event.cwd, asText(event.input.file_path) ?? '');
  const kind = kindByPath(file);
  if (!kind) return {};
  install().noteWork(`guard ${kind}`);
  const before = textBeforeChange(file);
  const after = outcomeOf(event, before);
  if (after === undefined) return {};
  refuseOversize(after.length, file);

  const project = projectOf(event, file);
  const findings = await judgeChange(project, file, kind, before, after);
  const [errors, warnings] = [findings.filter(isError), findings.filter((finding) => !isError(finding))];
  const context =
    warnings.length > 0
      ? [`Pathways has ${count(warnings.length, 'warning')} on this change:`, ...warnings.map(describeFinding)].join(
          '\n',
        )
      : undefined;
  if (errors.length === 0) return { context };

  const list = errors.map(describeFinding).join('\n');
  const bypass = await spendBypass(project);
  if (bypass.isSpent) {
    const notice = `Pathways let ${count(errors.length, 'error')} into ${path.basename(file)}, as ${BYPASS_FILE} allows (${bypass.left} left).`;
    return { notice, context: [notice, list, context].filter(Boolean).join('\n') };
  }
  const fact = `Pathways blocked this change: it would bring ${count(errors.length, 'error')} into the ${kind === 'adr' ? 'ADR' : 'survey'}. Lines are those of the file as it would be.`;
  return {
    deny: [fact, list, 'The file is unchanged. Mend these and make the change again.'].join('\n'),
    context,
    notice: bypass.problem,
  };
}

function outcomeOf({ tool, input }: HookEvent, before: string | undefined): string | undefined {
  const { content, old_string: oldString, new_string: newString, replace_all: replaceAll } = input;
  if (tool === 'Write') return typeof content === 'string' ? content : undefined;
  if (typeof oldString !== 'string' || typeof newString !== 'string') return undefined;
  return predictEdit(before, { oldString, newString, replaceAll: replaceAll === true });
}
