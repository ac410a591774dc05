import { isDeepStrictEqual } from 'node:util';
import { asObjects, asText } from '../../base/json.ts';
import { listWords } from '../../base/text.ts';
import { isLive } from '../../planning/queue/queue.ts';
import { EARLIEST_FORMAT_FILE, INDEX_FILE } from '../../store/queues.ts';
import type { Tables } from '../../store/store.ts';
import { type Finding, placeOf } from './finding.ts';

const COMPACT_TIME = /^(\d{4})(\d\d)(\d\d)-?(\d\d)(\d\d)(\d\d)$/;

/** The index repeats what the queues say, so they are right where it differs. */
export function* queueIndex(tables: Tables): Iterable<Finding> {
  const { files, queues } = tables;
  const listable = queues.all().filter(({ id }) => queues.fileOf(id) !== EARLIEST_FORMAT_FILE);
  if (!files.object(INDEX_FILE)) {
    if (listable.length === 0 || files.isDamaged(INDEX_FILE)) return;
    yield {
      kind: 'index',
      file: INDEX_FILE,
      problem: 'The index is missing.',
      remedy: 'Write it from the queues.',
      mend: () => queues.activate(queues.activeIds()),
    };
    return;
  }
  const finding = (id: string, problem: string, remedy: string, mend: () => void): Finding => ({
    kind: 'index',
    ...placeOf(tables, INDEX_FILE, id),
    problem,
    remedy,
    mend,
  });
  for (const queue of listable) {
    const { id } = queue;
    const [stored, actual] = [queues.storedEntry(id), queues.entryFor(queue)];
    const keys = Object.keys(actual).filter((key) => !key.endsWith('_at'));
    const stale = keys.filter((key) => !isDeepStrictEqual(comparable(stored?.[key]), comparable(actual[key])));
    if (stale.length > 0) {
      const problem = stored ? `The entry of ${id} is wrong about ${listWords(stale)}.` : `${id} is not listed.`;
      const changes = stored ? Object.fromEntries(stale.map((key) => [key, actual[key]])) : actual;
      yield finding(id, problem, 'Take it from the queue.', () => queues.updateEntry(id, changes));
    }
    const created = asText((stored ?? actual).created_at) ?? '';
    if (COMPACT_TIME.test(created)) {
      const created_at = created.replace(COMPACT_TIME, '$1-$2-$3T$4:$5:$6.000Z');
      yield finding(id, `The created_at of ${id} is not an ISO time.`, `Make it ${created_at}.`, () =>
        queues.updateEntry(id, { created_at }),
      );
    }
  }
  for (const entry of asObjects(queues.index.queues)) {
    const id = asText(entry.id);
    if (!id || queues.find(id)) continue;
    yield finding(id, `${id} is listed, but has no file that can be read.`, 'Set the entry aside.', () => {
      files.setAside(INDEX_FILE, Buffer.from(`${JSON.stringify(entry)}\n`));
      queues.removeEntry(id);
    });
  }
  for (const id of queues.activeIds()) {
    const queue = queues.find(id);
    if (!queue || !isLive(queue))
      yield finding(id, `${id} is active, but is ${queue?.status ?? 'missing'}.`, 'Deactivate it.', () =>
        queues.deactivate(id),
      );
  }
}

const comparable = (value: unknown): unknown => (Array.isArray(value) ? value.toSorted() : value);
