// An executor that loses its way commits in the main checkout, onto the user's branch.
import fs from 'node:fs';
import path from 'node:path';
import { asText } from '../../base/json.ts';
import { shortHash } from '../../base/text.ts';
import { unlessMissing } from '../../files/read.ts';
import { logWithFiles } from '../../git/history.ts';
import { findLayout } from '../../git/layout.ts';
import { isAncestor } from '../../git/refs.ts';
import { matcherFor } from '../../planning/footprint/overlap.ts';
import { integrationOf, workplaceOf } from '../../planning/queue/claims.ts';
import type { Concern } from '../../proof/proof.ts';
import { someOf } from '../../proof/wording.ts';
import type { Project } from '../project.ts';
import type { Found } from './items.ts';

/** As `GIT_REFLOG_ACTION` of a run's executor, it marks the commits that the executor makes, wherever it makes them. */
export const reflogMarkOf = ({ queue, item }: Found): string => `commit (for ${queue.id} ${item.id})`;

/**
 * The commits in the main checkout that bear the item's mark or trailer. With `orItsFiles`, so do those that change its
 * files, which may as well be the user's.
 */
export async function strayCommits({ root }: Project, found: Found, { orItsFiles = false } = {}): Promise<Concern[]> {
  const { queue, item } = found;
  const log =
    unlessMissing(() => fs.readFileSync(path.join(findLayout(root)?.gitDir ?? root, 'logs', 'HEAD'), 'utf8')) ?? '';
  const since = Math.floor(Date.parse(asText(item.record.started_at) ?? '') / 1000);
  const made = [...log.slice(-65_536).matchAll(/^\w+ (\w+) .*> (\d+) \S+\t(commit[^:\n]*):/gm)].filter(
    ([, id, time]) => Number(time) >= since && id !== integrationOf(queue)?.base_commit,
  );
  if (made.length === 0 || workplaceOf(item)?.here) return [];
  const marked = made.filter(([, , , action]) => action === reflogMarkOf(found)).map(([, id]) => id);
  const format = '%H %(trailers:key=Issue-ID,valueonly,separator=%x20)';
  const strays: { id: string; files: string[] }[] = [];
  for (const { header, files } of await logWithFiles(
    root,
    ['--no-walk', '--ignore-missing', ...made.map(([, id = '']) => id)],
    format,
  )) {
    const [id = '', ...issueIds] = header.trim().split(/\s+/);
    const isIts =
      marked.includes(id) || issueIds.includes(item.issueId) || (orItsFiles && files.some(matcherFor(item.files)));
    if (isIts && (await isAncestor(root, id, 'HEAD'))) strays.push({ id, files });
  }
  if (strays.length === 0) return [];
  const message = `Work for ${item.id} was committed in the main checkout, ${root}, and not in its worktree: ${someOf(strays.map(({ id }) => shortHash(id)))}. It is still on the branch there, and nothing has checked it.`;
  return [{ kind: 'stray-commit', files: strays.flatMap(({ files }) => files), message }];
}
