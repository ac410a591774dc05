import { Refusal } from '../../base/errors.ts';
import type { Project } from '../project.ts';
import { type Candidate, checkTwice } from './judge.ts';
import { rulesFor } from './rules.ts';
import { inProject } from './unsealed.ts';

interface FinalCheck extends Pick<Candidate, 'base' | 'head'> {
  /** Beside the checks. */
  commands: readonly string[];
  log: string;
  /** The refusal's first line, and its last. */
  fact: string;
  remedy(failed: string): string;
}

/** Checks a tree whose parts have each been proved. */
export async function refuseUnlessPassing(
  project: Project,
  { base, head, commands, log, fact, remedy }: FinalCheck,
): Promise<void> {
  const settings = await rulesFor(project, base, head);
  const all = [...new Set([...settings.checks, ...commands])];
  const { failure, explanation, concerns } = await checkTwice(
    { project, settings, log },
    { base, head, commands: all, fallback: inProject() },
  );
  if (failure) throw new Refusal(fact, { items: explanation, next: remedy(failure.run.command) });
  for (const { message } of concerns) project.warn(message);
}
