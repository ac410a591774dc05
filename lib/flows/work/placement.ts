import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { normalise } from '../../base/text.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { splitBody } from '../../documents/thread/body.ts';
import { evidenceIn } from '../../documents/thread/statements.ts';
import { kindOf, pathInside, realPath } from '../../files/read.ts';
import { listFiles } from '../../git/files.ts';
import { featureFinder, isSupporting } from '../../planning/features.ts';
import { leavesRepository, pathsInProse, readFileUse } from '../../planning/footprint/paths.ts';
import { affectedPlaces, type Issue } from '../../planning/issue.ts';
import { filesTouched } from '../../planning/solution.ts';
import type { Thread } from '../../tracker/tracker.ts';
import type { Project } from '../project.ts';
import { kindsIn } from '../queue/candidates.ts';

/** A folder that the user named, from the top of the repository. */
export function featureFolder({ cwd, checkout }: Project, typed: string): string {
  const spelled = typed.replaceAll('\\', '/');
  const folder =
    [cwd, checkout].map((from) => path.resolve(from, spelled)).find(kindOf) ?? path.resolve(checkout, spelled);
  const relative = pathInside(checkout, realPath(folder));
  if (relative === undefined || kindOf(folder) === 'file' || relative.split('/').includes('.git')) {
    throw new Refusal(`${typed} is not a folder of this repository.`, {
      next: "Name the feature's folder, such as src/auth.",
    });
  }
  return relative;
}

/** What research looked at along the way is not what the issue affects. */
const RESEARCH_SECTIONS = ['verified facts', 'open questions', 'research log', 'constraints'];

/** The paths of this repository that an issue's record and body name. */
export function affectedFiles(project: Project, body: string, issue?: Issue): string[] {
  const { preamble, parts } = splitBody(normalise(body));
  const text = [
    preamble,
    ...parts.filter(({ key }) => !RESEARCH_SECTIONS.includes(key)).map(({ content }) => content),
  ].join('\n');
  const words = text
    .replace(/https?:\/\/\S+/g, '')
    .split(/[\s`"'<>(),;|*]+/)
    .filter((word) => word.includes('/') && word.length < 300);
  const mentioned = [...evidenceIn(text).flatMap((evidence) => evidence.path ?? []), ...words].flatMap((word) =>
    readFileUse(word.replace(/[.:]+$/, ''), project.root),
  );
  const stated = (issue ? affectedPlaces(issue) : []).flatMap((place) => pathsInProse(place, project.root));
  const kindAt = kindsIn(project);
  const isInRepository = (file: string): boolean =>
    file !== '.' &&
    Boolean(kindAt(file) ?? (file.includes('/') && /\.\w+$/.test(file) && kindAt(path.posix.dirname(file))));
  return unique([
    ...stated.map((use) => use.path).filter((file) => !leavesRepository(file)),
    ...mentioned.map((use) => use.path).filter(isInRepository),
  ]);
}

/** The one feature folder that the issue's affected files share. Empty, for the root, if there is no such folder. */
export async function sharedFeature(project: Project, { pid, body }: Thread, recordId?: string): Promise<string> {
  const { issue, planned } = await project.store.read(({ issues, solutions }) => {
    const found = (recordId ? issues.byId(recordId) : undefined) ?? issues.byPid(formatPid(pid));
    const bound = found && solutions.boundTo(found);
    return { issue: found, planned: bound ? filesTouched(bound, project.root) : [] };
  });
  const files = [...affectedFiles(project, body, issue), ...planned].map((file) =>
    kindsIn(project)(file) === 'folder' ? path.posix.join(file, 'file') : file,
  );
  const product = files.filter((file) => !isSupporting(file) && !leavesRepository(file));
  if (product.length === 0) return '';
  const [feature = '', ...others] = unique(product.map(featureFinder(await listFiles(project.checkout))));
  return others.length === 0 && kindOf(path.join(project.checkout, feature)) === 'folder' ? feature : '';
}
