import { kindOf } from '../../files/read.ts';
import { looseTip } from '../../git/layout.ts';
import { carryOf, integrationOf, workplaceOf } from '../../planning/queue/claims.ts';
import type { Project } from '../project.ts';
import type { Found } from './items.ts';

/** A claim names its worktree before git makes it. If git then could not, there is no work there to go on with. */
export function hasUnmadeWorkplace({ root }: Project, { queue, item }: Found): boolean {
  const workplace = workplaceOf(item);
  if (!workplace || workplace.here || workplace.finished || carryOf(item) || kindOf(workplace.worktree)) return false;
  const tip = looseTip(root, workplace.branch);
  return tip !== undefined && tip === integrationOf(queue)?.base_commit;
}
