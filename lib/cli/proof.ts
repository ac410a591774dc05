import { paragraphs, shortHash } from '../base/text.ts';
import { codeSpan } from '../documents/markdown.ts';
import { assuranceMarkdown, fenced } from '../documents/pull/assurance.ts';
import type { Proof } from '../flows/proof/prove.ts';
import type { Outcome } from '../proof/proof.ts';
import { assuranceLines, someOf } from '../proof/wording.ts';
import { lines, table } from './table.ts';

const OUTCOMES: Record<Outcome, string | undefined> = {
  passed: 'pass',
  failed: 'fail',
  inconclusive: 'did not end',
  'not-run': undefined,
};

function runsOf({ commands, red, kept, deep }: Proof): [what: string, outcome: string][] {
  const rows = [
    ['The new tests, without the change', OUTCOMES[red]],
    ['The old tests, with the change', OUTCOMES[kept]],
    ['A test fails without', someOf(deep?.tested ?? [])],
    ['Not tried in the time', someOf(deep?.not_tried ?? [])],
  ];
  return [
    ...commands.map(({ command, exit_code }): [string, string] => [command, exit_code === 0 ? 'passes' : 'fails']),
    ...(rows.filter(([, outcome]) => outcome) as [string, string][]),
  ];
}

function nextStep({ grade, accepted, settings }: Proof): string | undefined {
  if (grade === 'weakened' && !accepted)
    return 'Bring the old tests back and make them pass. If they are wrong, a person can say so with: pathways accept --why "…"';
  if (grade === 'unverified')
    return 'Add the command that runs the tests under `checks` in .claude/pathways.yml, on the base.';
  return grade === 'failed' && settings === 'proposed'
    ? 'There are no settings, so the commands were guessed. To choose them, run: pathways init'
    : undefined;
}

export function describeProof(proof: Proof): string {
  const [verdict, ...concerns] = assuranceLines(proof);
  return lines(
    `${proof.branch ?? shortHash(proof.commit)} against ${proof.base}: ${verdict}`,
    table(runsOf(proof), '  '),
    ...(proof.failure ?? []),
    ...concerns,
    nextStep(proof),
  );
}

export const proofMarkdown = (proof: Proof): string =>
  paragraphs(
    `### Proof of ${codeSpan(shortHash(proof.commit))} against ${codeSpan(proof.base)}`,
    assuranceMarkdown(proof),
    fenced([table(runsOf(proof)), ...(proof.failure ?? [])].filter(Boolean)),
  );
