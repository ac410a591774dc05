import { Refusal } from '../base/errors.ts';
import type { GitHub } from './client/connect.ts';
import { saidBy } from './client/failures.ts';
import { listOf, type Page } from './client/pages.ts';
import { change, mutate, queryRepository } from './client/requests.ts';
import { readRepository } from './repository.ts';

export interface Label {
  name: string;
  /** Six hex digits. */
  color: string;
  description?: string;
}

const MAX_NAME_LENGTH = 50;
const MAX_DESCRIPTION_LENGTH = 100;

export const LABELS = listOf<{ name: string }>(['Issue', 'PullRequest'], 'labels', 'name');

export interface Labelled {
  id: string;
  labels: Page<{ name: string }> | null;
}

export const labelsOf = async (github: GitHub, { id, labels }: Labelled): Promise<string[]> =>
  (await LABELS.all(github, id, labels)).map(({ name }) => name);

type LabelIds = Map<string, string>;

const ALL_LABELS = listOf<{ id: string; name: string }>(['Repository'], 'labels', 'id name');

/** By name in lower case, since GitHub ignores a label's case. */
const knownLabels = (github: GitHub): Promise<LabelIds> =>
  github.once('labels', async () => {
    const labels = await ALL_LABELS.all(github, (await readRepository(github)).id);
    return new Map(labels.map(({ id, name }) => [name.toLowerCase(), id]));
  });

async function lookUp(github: GitHub, label: string): Promise<{ id: string } | undefined> {
  type Reply = { label: { id: string } | null };
  const reply = await queryRepository<Reply>(github, 'ReadLabel($label: String!)', 'label(name: $label) { id }', {
    label,
  });
  return reply.label ?? undefined;
}

/** Creates the labels that are missing, and returns their names. Existing labels keep their colour. */
export async function ensureLabels(github: GitHub, labels: readonly Label[]): Promise<string[]> {
  const tooLong = labels.filter(
    ({ name, description = '' }) => name.length > MAX_NAME_LENGTH || description.length > MAX_DESCRIPTION_LENGTH,
  );
  if (tooLong.length) {
    throw new Refusal(
      `A label's name takes ${MAX_NAME_LENGTH} characters, and its description ${MAX_DESCRIPTION_LENGTH}.`,
      {
        items: tooLong.map(({ name }) => name),
        next: 'Shorten these, then run the command again.',
      },
    );
  }
  const known = await knownLabels(github);
  const created: string[] = [];
  for (const { name, color, description } of labels) {
    if (known.has(name.toLowerCase())) continue;
    const input = { repositoryId: (await readRepository(github)).id, name, color: color.replace('#', ''), description };
    const find = (): Promise<{ id: string } | undefined> => lookUp(github, name);
    const label = await mutate(github, { field: 'createLabel', input, select: 'label { id }', find }).catch(
      async (error) => (saidBy(error, /already been taken/i) && (await find())) || Promise.reject(error),
    );
    known.set(name.toLowerCase(), label.id);
    created.push(name);
  }
  return created;
}

export async function labelIds(github: GitHub, names: readonly string[]): Promise<string[]> {
  const ids: string[] = [];
  for (const name of names) {
    const id = (await knownLabels(github)).get(name.toLowerCase()) ?? (await lookUp(github, name))?.id;
    if (!id) throw new Refusal(`${github.slug} has no label "${name}".`, { next: 'Create it, or check its spelling.' });
    ids.push(id);
  }
  return ids;
}

/** Leaves every other label alone. A name in both lists is added. */
export async function changeLabels(
  github: GitHub,
  labelableId: string,
  { add = [], remove = [] }: { add?: readonly string[]; remove?: readonly string[] },
): Promise<void> {
  const known = await knownLabels(github);
  const added = await labelIds(github, add);
  const removed = remove.flatMap((name) => known.get(name.toLowerCase()) ?? []).filter((id) => !added.includes(id));
  if (added.length) await change(github, 'addLabelsToLabelable', { labelableId, labelIds: added });
  if (removed.length) await change(github, 'removeLabelsFromLabelable', { labelableId, labelIds: removed });
}
