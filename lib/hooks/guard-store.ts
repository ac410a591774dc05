import path from 'node:path';
import { asText } from '../base/json.ts';
import { findLayout } from '../git/layout.ts';
import { isSetUp } from '../settings/settings.ts';
import type { HookEvent, Reply } from './protocol.ts';

/** Only the data files. All else in the store, such as discoveries and exported plans, belongs to prompts. */
const VERBS_FOR: [name: RegExp, verbs: string][] = [
  [/^issues\.jsonl$/, 'pathways issue create --data-file FILE, or pathways issue update ID'],
  [/^issue-history\.jsonl$/, 'pathways issue update ID --status completed'],
  [/^solutions\/[^/]+\.jsonl$/, 'pathways issue solution ID --data-file FILE, then pathways issue bind ID SID'],
  [/^queues\/index\.json$/, 'pathways queue switch, activate, priority, archive or delete'],
  [/^(?:queues\/[^/]+|queue)\.json$/, 'pathways queue form, or pathways queue add ID'],
  [/^threads\//, 'pathways issue edit PID --body-file FILE, or pathways issue comment PID --body-file FILE'],
  [/^pathways\.json$/, 'pathways doctor'],
];

/** A refusal if the call would change the store behind its lock and its checks. */
export function guardStore(event: HookEvent): Reply | undefined {
  const file = path.resolve(event.cwd, asText(event.input.file_path) ?? '');
  const [, home, name] = /^(.*)\/\.workflow\/issues\/(.+)$/i.exec(file.replaceAll(path.sep, '/')) ?? [];
  const verbs = VERBS_FOR.find(([pattern]) => pattern.test(name?.toLowerCase() ?? ''))?.[1];
  if (!verbs) return undefined;
  // The file's own repository decides, and not the session's: the store may be another project's.
  if (!isSetUp(findLayout(`${home}/`)?.root ?? `${home}/`)) return undefined;
  return {
    deny: [
      `Pathways blocked this change: ${name} is part of the issue store, and a direct edit would skip its lock and its checks.`,
      `The file is unchanged. Use: ${verbs}`,
      'If the store is damaged, run: pathways doctor --fix',
    ].join('\n'),
  };
}
