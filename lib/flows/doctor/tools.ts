import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { pathInside } from '../../files/read.ts';
import { linkedCheckouts } from '../../git/layout.ts';
import { adviseTools, describeAdvice, type ToolAdvice } from '../../planning/proposals/tools.ts';
import type { Project } from '../project.ts';
import { readLeniently } from '../proof/proposals.ts';
import { HOST_FOLDER } from '../worktrees/host.ts';
import { sharedFolderOf } from '../worktrees/worktree.ts';
import type { Finding } from './finding.ts';

/** For the folder that new worktrees go in, and for the usual ones while they hold any. */
export function toolAdvice(project: Project, { naming } = project.settings): ToolAdvice[] {
  const { root, layout } = project;
  const inUse = ['.worktrees', HOST_FOLDER].filter((folder) =>
    linkedCheckouts(layout).some((checkout) => pathInside(path.join(root, folder), checkout)),
  );
  const folders = unique([sharedFolderOf(root, naming.worktree) ?? [], inUse].flat());
  return adviseTools((file) => readLeniently(path.join(root, file)), folders);
}

/** Notes, since the checks run in rooms, which hold no worktrees. */
export const toolFindings = (project: Project): Finding[] =>
  (project.isRepository ? toolAdvice(project) : []).map((advice) => ({
    kind: 'tools',
    file: path.join(project.root, advice.file),
    problem: describeAdvice(advice),
  }));
