import { parseArgs } from 'node:util';
import { Refusal } from '../base/errors.ts';
import { asText } from '../base/json.ts';
import { shellWord } from '../base/text.ts';
import { describeFinding } from '../documents/findings.ts';
import { type Call, callsIn } from '../documents/shell.ts';
import { readTextIfPresent } from '../files/read.ts';
import { lintAssessment } from '../flows/documents/lint.ts';
import { refuseMalformed } from '../flows/thread/thread.ts';
import { isSetUp } from '../settings/settings.ts';
import { projectOf } from './project.ts';
import type { HookEvent, Reply } from './protocol.ts';

const UNKNOWN = '\0';

interface GhCall {
  /** Such as `issue comment`. */
  command: string;
  subject?: string;
  repo?: string;
  body?: string;
  isVague: boolean;
}

function asGhCall({ argv: [program, ...args], stdin, read }: Call): GhCall[] {
  if (!/(?:^|\/)gh$/.test(program ?? '')) return [];
  const options = {
    body: { type: 'string', short: 'b' },
    'body-file': { type: 'string', short: 'F' },
    repo: { type: 'string', short: 'R' },
    subject: { type: 'string', short: 't' },
    'author-email': { type: 'string', short: 'A' },
    'match-head-commit': { type: 'string' },
  } as const;
  const { values, positionals } = parseArgs({ args: args.map((arg) => arg ?? UNKNOWN), options, strict: false });
  const known = (value: unknown): string | undefined => (value === UNKNOWN ? undefined : asText(value));
  const file = known(values['body-file']);
  const body = file === '-' ? stdin : file ? read(file) : known(values.body);
  return [
    {
      command: positionals.slice(0, 2).join(' '),
      subject: known(positionals[2]),
      repo: known(values.repo),
      body,
      isVague: [positionals[2], values.repo].includes(UNKNOWN),
    },
  ];
}

/** Holds comments that are posted with gh to the same rules as those posted with `pathways issue comment`, and cleans up after a merge. */
export async function watchGh(event: HookEvent): Promise<Reply> {
  const project = projectOf(event);
  if (!isSetUp(project.root)) return {};
  const calls = callsIn(asText(event.input.command) ?? '', event.cwd, readTextIfPresent).flatMap(asGhCall);
  const merges = event.name === 'PreToolUse' ? [] : calls.filter(({ command }) => command === 'pr merge');
  const cleaned = merges.length > 0 ? await (await import('./after-merge.ts')).cleanAfterMerge(project, merges) : '';
  if (event.name === 'PostToolUseFailure') return { context: cleaned };
  const assessments = calls.flatMap((call) => {
    const findings =
      call.command === 'issue comment' && call.body ? lintAssessment(project, call.body, 'comment') : undefined;
    return findings ? [{ ...call, findings }] : [];
  });
  const findings = assessments.flatMap((assessment) => assessment.findings);
  if (event.name === 'PostToolUse') return { context: [...assessments.map(askToCompact), cleaned].join('\n').trim() };
  try {
    refuseMalformed(findings);
    return { context: findings.map(describeFinding).join('\n') };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { deny: error.toString() };
  }
}

function askToCompact({ subject, repo }: GhCall): string {
  const command = [
    'pathways issue compact',
    subject ? shellWord(subject) : '<PID>',
    ...(repo ? ['--repo', shellWord(repo)] : []),
  ].join(' ');
  return `That was a ship-readiness assessment. Fold it into the issue's body now, with: ${command}`;
}
