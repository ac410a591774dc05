// Each item passed when it landed, but a later one may have undone it. So all their commands run on what is delivered.

import { unique } from '../../base/collections.ts';
import type { DeliveredItem } from '../../documents/pull/delivery.ts';
import type { Receipt } from '../../planning/receipt.ts';
import type { Acceptance } from '../../proof/proof.ts';
import { someOf } from '../../proof/wording.ts';
import { logFile, type Project } from '../project.ts';
import { refuseUnlessPassing } from '../proof/merged.ts';

interface Parcel {
  queue_id: string;
  branch: string;
  base: string;
  items: readonly DeliveredItem[];
  accepted?: Acceptance;
}

export type FinalCheck = (baseTip: string, final: { commit: string; tree: string }) => Promise<void>;

export const mendOnBranch = ({ branch, base }: Parcel): string =>
  `Check out ${branch} in a worktree, run \`git merge ${base}\` there, mend it and commit, then run: pathways queue finish`;

const commandsIn = ({ commands }: Receipt): string[] => commands.map(({ command }) => command);

export function finalCheckFor(project: Project, parcel: Parcel, tip: string): FinalCheck {
  const { checks, proof } = project.settings;
  const { queue_id, branch, base, items } = parcel;
  const remedy = (failed: string): string => {
    const owners = items.filter(({ receipt }) => commandsIn(receipt).includes(failed)).map(({ item_id }) => item_id);
    if (owners.length === 0 || checks.includes(failed)) return mendOnBranch(parcel);
    return `${someOf(owners)} passed that command on landing, so later work has undone it. If it no longer applies, a person can say so with \`pathways accept ${queue_id} --why "…"\`. Otherwise:\n${mendOnBranch(parcel)}`;
  };
  return async (baseTip, { commit, tree }) => {
    const commands = parcel.accepted ? [] : unique(items.flatMap(({ receipt }) => commandsIn(receipt)));
    const onThisTree = items.filter(({ receipt }) => receipt.tree === tree);
    const passed = new Set(onThisTree.flatMap(({ receipt }) => commandsIn(receipt)));
    if (proof === 'off' ? onThisTree.length > 0 : [...checks, ...commands].every((command) => passed.has(command)))
      return;
    const where =
      commit === tip
        ? `${branch}, so nothing was delivered`
        : `the merge of ${branch} and ${base}, so nothing was merged`;
    const log = logFile(project, queue_id, 'finish');
    await refuseUnlessPassing(project, {
      base: baseTip,
      head: commit,
      commands,
      log,
      fact: `A check failed on ${where}.`,
      remedy,
    });
  };
}
