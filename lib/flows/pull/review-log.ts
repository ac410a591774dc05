import { Refusal } from '../../base/errors.ts';
import { asObjects } from '../../base/json.ts';
import { oneLine } from '../../base/text.ts';
import { fileNameFor, type StoreFiles } from '../../store/files.ts';
import type { Project } from '../project.ts';

export interface ReviewFinding {
  id: string;
  severity: 'P0' | 'P1' | 'P2';
  text: string;
  path?: string;
  line?: number;
  /** The commit that was reviewed. */
  commit: string;
  resolved?: boolean;
}

export interface ReviewLog {
  findings: ReviewFinding[];
}

const logName = (branch: string): string => `reviews/${fileNameFor(branch)}.json`;

/** A damaged log is refused, since reading it as empty would let a P0 through. */
function logIn(files: StoreFiles, branch: string): ReviewLog {
  const name = logName(branch);
  const log = files.object(name);
  if (files.isDamaged(name))
    throw new Refusal(`The review log of ${branch} is damaged, so its open findings are unknown.`, {
      next: `Mend or remove ${files.folder}/${name}, then run the command again.`,
    });
  return { ...log, findings: asObjects(log?.findings) as unknown as ReviewFinding[] };
}

export const readReviewLog = ({ store }: Project, branch: string): Promise<ReviewLog> =>
  store.read(({ files }) => logIn(files, branch));

/** One line for each P0 that is not resolved. */
export async function openBlockers(project: Project, branch: string): Promise<string[]> {
  const { findings } = await readReviewLog(project, branch);
  return findings
    .filter(({ severity, resolved }) => severity === 'P0' && !resolved)
    .map(({ id, text, path, line }) => {
      const place = path ? ` (${path}${line ? `:${line}` : ''})` : '';
      return `${id} is an open P0${place}: ${oneLine(text)}`;
    });
}
