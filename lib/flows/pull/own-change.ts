import { fingerprint } from '../../base/text.ts';
import { withStatus } from '../../documents/adr/status.ts';
import { isInAdrFolder } from '../../documents/names/pid.ts';
import { isInJournal } from '../../documents/pull/journal.ts';
import { patchIdOf } from '../../git/diff.ts';
import { contentAt } from '../../git/files.ts';
import type { CurrentWork } from '../work/current.ts';
import { extentOf } from '../work/extent.ts';

/** Identifies what the branch itself changes. Taking in the base, a journal entry and an ADR's status leave it the same. */
export async function ownChangeOf(work: CurrentWork): Promise<string> {
  const { checkout, head } = work;
  const { fork, changed } = await extentOf(work);
  const adrs = [...changed].filter((file) => isInAdrFolder(file) && /\.md$/i.test(file));
  const decided = await Promise.all(
    adrs.map(async (file) => withStatus((await contentAt(checkout, head, file)) ?? '', 'Accepted')),
  );
  const patch = await patchIdOf(checkout, fork, head, [...adrs, ...[...changed].filter(isInJournal)]);
  return fingerprint(JSON.stringify([patch, adrs, decided]));
}
