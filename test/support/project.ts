import { openProject } from '../../lib/flows/project.ts';

/** A sandbox's project, for calling flows without starting a process. */
export const projectIn = (repo) => openProject(repo.dir, () => {});
