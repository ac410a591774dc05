// People's word that work may land as it stands. It is kept in git's own folder, since `prove` needs no store.
import { asText, prettyJson } from '../../base/json.ts';
import { kindOf, readObjectOrEmpty } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { privatePath } from '../../git/layout.ts';
import { treeOf } from '../../git/merging.ts';
import type { Acceptance } from '../../proof/proof.ts';
import type { Project } from '../project.ts';
import { digest } from './rooms.ts';

/** A branch, a queue or an item, at one commit. Any change to its files makes it other work. */
export interface Subject {
  name: string;
  commit: string;
}

export const itemSubject = (queueId: string, itemId: string, commit: string): Subject => ({
  name: `${queueId}:${itemId}`,
  commit,
});

const fileOf = async ({ layout, root }: Project, { name, commit }: Subject): Promise<string> =>
  privatePath(layout, 'accepted', `${digest([name, await treeOf(root, commit)])}.json`);

export async function acceptanceOf(project: Project, subject: Subject): Promise<Acceptance | undefined> {
  if (!kindOf(privatePath(project.layout, 'accepted'))) return undefined;
  const { why, by, at } = readObjectOrEmpty(await fileOf(project, subject));
  return asText(why) ? { why: String(why), by: String(by), at: String(at) } : undefined;
}

export async function noteAcceptance(project: Project, subject: Subject, acceptance: Acceptance): Promise<void> {
  writeText(await fileOf(project, subject), prettyJson({ ...subject, ...acceptance }));
}
