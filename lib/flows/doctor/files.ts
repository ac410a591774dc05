import path from 'node:path';
import { asText } from '../../base/json.ts';
import { kindOf } from '../../files/read.ts';
import { HISTORY_FILE, OPEN_FILE } from '../../store/issues.ts';
import { EARLIEST_FORMAT_FILE, INDEX_FILE, queueFile } from '../../store/queues.ts';
import { RecordFile } from '../../store/record-file.ts';
import { FORMAT_FILE, type Tables } from '../../store/store.ts';
import type { Finding } from './finding.ts';

const filesIn = ({ files }: Tables, folder: string): string[] =>
  files
    .list(folder)
    .map((name) => path.posix.join(folder, name))
    .filter((name) => kindOf(path.join(files.folder, name)) !== 'folder');

export const solutionFiles = (tables: Tables): string[] =>
  filesIn(tables, 'solutions').filter((name) => name.endsWith('.jsonl'));

const queueFiles = (tables: Tables): string[] => filesIn(tables, 'queues').filter((name) => name.endsWith('.json'));

export function* damagedLines(tables: Tables): Iterable<Finding> {
  const { files } = tables;
  for (const name of [OPEN_FILE, HISTORY_FILE, ...solutionFiles(tables)]) {
    const records = new RecordFile(files, name);
    for (const { file, line, problem } of files.damage.splice(0)) {
      yield {
        kind: 'damaged-line',
        file,
        line,
        problem: `The line cannot be read: ${problem}.`,
        remedy: 'Set it aside.',
        mend: () => records.setAside(line),
      };
    }
  }
}

export function* damagedFiles(tables: Tables): Iterable<Finding> {
  const { files } = tables;
  for (const name of [...queueFiles(tables), EARLIEST_FORMAT_FILE]) files.object(name);
  for (const { file, problem } of files.damage.splice(0)) {
    yield {
      kind: 'damaged-file',
      file,
      line: Number(/(?:at line |json:)(\d+)/.exec(problem)?.[1] ?? 1),
      problem: `The file cannot be read: ${problem}.`,
      remedy: 'Set it aside.',
      mend() {
        files.setAside(file, files.bytes(file) ?? Buffer.alloc(0));
        files.delete(file);
      },
    };
  }
}

/** CCW saves a queue that has `queue_id` in place of `id` as undefined.json. */
export function* misnamedQueues(tables: Tables): Iterable<Finding> {
  const { files } = tables;
  const names = queueFiles(tables).filter((name) => name !== INDEX_FILE);
  const taken = new Set(names);
  for (const file of names) {
    const record = files.object(file);
    const id = asText(record?.id) ?? asText(record?.queue_id);
    if (!id || queueFile(id) === file) continue;
    const proper = queueFile(id);
    const found = { kind: 'queue-file', file, line: 1 };
    if (taken.has(proper) || proper === INDEX_FILE) {
      yield {
        ...found,
        problem: `It holds ${id}, and so does another file.`,
        remedy: 'Keep the one that is up to date.',
      };
      continue;
    }
    taken.add(proper);
    yield {
      ...found,
      problem: `It holds ${id}, and is not named after it.`,
      remedy: `Rename it to ${proper}.`,
      mend() {
        files.put(proper, files.bytes(file) ?? '');
        files.delete(file);
      },
    };
  }
}

export function* strayFiles(tables: Tables): Iterable<Finding> {
  const known = new Set([
    OPEN_FILE,
    HISTORY_FILE,
    EARLIEST_FORMAT_FILE,
    FORMAT_FILE,
    ...solutionFiles(tables),
    ...queueFiles(tables),
  ]);
  for (const file of ['.', 'solutions', 'queues', 'queue'].flatMap((folder) => filesIn(tables, folder)))
    if (!known.has(file) && !path.basename(file).startsWith('.'))
      yield { kind: 'stray-file', file, problem: 'It is no part of the store, and is not read.' };
}
