import { getOrAdd, highest } from '../base/collections.ts';
import type { JsonObject } from '../base/json.ts';
import type { Issue } from '../planning/issue.ts';
import { type Solution, toSolution } from '../planning/solution.ts';
import { fileNameFor, type StoreFiles } from './files.ts';
import { RecordFile, type StoredRecord } from './record-file.ts';

export const solutionsFile = (issueId: string): string => `solutions/${fileNameFor(issueId)}.jsonl`;

export class SolutionTable {
  readonly #files: StoreFiles;
  readonly #now: string;
  readonly #loaded = new Map<string, RecordFile>();

  constructor(files: StoreFiles, now: string) {
    this.#files = files;
    this.#now = now;
  }

  #fileToChange(issueId: string): RecordFile {
    return getOrAdd(this.#loaded, issueId, () => new RecordFile(this.#files, solutionsFile(issueId)));
  }

  /** Files that are only read are not kept: forming a queue reads thousands of them. */
  of(issueId: string): Solution[] {
    return (this.#loaded.get(issueId) ?? new RecordFile(this.#files, solutionsFile(issueId))).records.map(toSolution);
  }

  find(issueId: string, solutionId: string): Solution | undefined {
    return this.of(issueId).findLast(({ id }) => id === solutionId);
  }

  /** A binding is recorded on both sides. Where they disagree, the issue's word counts. */
  boundTo({ id, boundSolutionId }: Issue): Solution | undefined {
    return boundSolutionId ? this.find(id, boundSolutionId) : this.of(id).findLast(({ isBound }) => isBound);
  }

  usedIds(issueId: string): string[] {
    const file = this.#fileToChange(issueId);
    return [
      ...file.records.map(({ id }) => id),
      ...file.damagedLines.flatMap((raw) => raw.match(/SOL-[^"\s]+/g) ?? []),
    ];
  }

  nextId(issueId: string): string {
    const start = `SOL-${issueId}-`;
    const used = this.usedIds(issueId);
    const numbers = used
      .filter((id) => id.startsWith(start))
      .map((id) => Number(/^\d{1,3}$/.exec(id.slice(start.length)) ?? 0));
    let number = highest(numbers, used.length) + 1;
    while (used.includes(`${start}${number}`)) number++;
    return `${start}${number}`;
  }

  add(issueId: string, record: StoredRecord): Solution {
    this.#fileToChange(issueId).add(record);
    return toSolution(record);
  }

  update(issueId: string, solutionId: string, changes: JsonObject): void {
    const file = this.#fileToChange(issueId);
    const old = file.records.findLast(({ id }) => id === solutionId);
    if (old) file.replace(old, { ...old, ...changes });
  }

  /** Marks one solution as bound, or none, and touches only those whose mark changes. */
  markBound(issueId: string, solutionId: string | undefined): void {
    const file = this.#fileToChange(issueId);
    const chosen = file.records.findLast(({ id }) => id === solutionId);
    for (const record of file.records) {
      if (record === chosen && record.is_bound !== true)
        file.replace(record, { ...record, is_bound: true, bound_at: this.#now });
      if (record !== chosen && record.is_bound === true) file.replace(record, { ...record, is_bound: false });
    }
  }
}
