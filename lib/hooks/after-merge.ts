import type { Project } from '../flows/project.ts';
import { clean, describeCleaning } from '../flows/work/clean.ts';

/** gh can fail after it has merged, and succeed without merging, so only GitHub's word decides what is removed. */
export async function cleanAfterMerge(project: Project): Promise<string> {
  const cleaning = await clean(project, { dryRun: false });
  const merged = { ...cleaning, kept: cleaning.kept.filter(({ is_merged }) => is_merged) };
  return merged.removed.length + merged.kept.length > 0 ? describeCleaning(merged) : '';
}
