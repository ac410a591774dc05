import { unique } from '../base/collections.ts';
import { Refusal } from '../base/errors.ts';
import { branchPattern, EXEMPT_BRANCHES } from '../documents/names/branch-rule.ts';
import type { GitHub } from '../github/client/connect.ts';
import { type BranchRuleset, createBranchRuleset } from '../github/repository.ts';
import { WORK_TYPES } from '../planning/work-type.ts';
import { connectTo } from './hosting.ts';
import type { Project } from './project.ts';
import { defaultTracker } from './thread/trackers.ts';

export async function planRuleset(project: Project): Promise<{ github: GitHub; ruleset: BranchRuleset }> {
  const github = await connectTo(project);
  const { naming, labels, prefixes } = project.settings;
  const own = unique([(await defaultTracker(project)).prefix, ...(prefixes.local ? [prefixes.local] : [])]);
  const pattern = branchPattern(naming, own, unique([...WORK_TYPES, ...Object.keys(labels.types)]));
  return { github, ruleset: { name: 'Pathways branch names', pattern, exclude: EXEMPT_BRANCHES } };
}

/** Returns false if it was there already. */
export async function installRuleset(github: GitHub, ruleset: BranchRuleset): Promise<boolean> {
  const outcome = await createBranchRuleset(github, ruleset);
  if (outcome.kind !== 'not-on-plan') return outcome.kind === 'created';
  throw new Refusal(
    `The GitHub plan of ${github.slug} does not allow this ruleset: rules on branch names need Enterprise, and on Free only public repositories have rulesets.`,
    {
      items: [outcome.reason],
      next: 'Pathways works without it. To check names in CI instead, run: pathways pid "$GITHUB_HEAD_REF"',
    },
  );
}
