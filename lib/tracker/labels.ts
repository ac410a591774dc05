import { sameButForCase } from '../base/text.ts';
import { DEFAULT_TYPE } from '../documents/names/templates.ts';
import type { GitHub } from '../github/client/connect.ts';
import { failedAs } from '../github/client/failures.ts';
import { changeLabels, ensureLabels, type Label } from '../github/labels.ts';
import type { Settings } from '../settings/settings.ts';
import { WORK_STATUSES, type WorkStatus } from './tracker.ts';

const COLOURS: Record<WorkStatus, string> = {
  planning: 'c5def5',
  in_progress: 'fbca04',
  in_review: '5319e7',
  done: '0e8a16',
  abandoned: 'cccccc',
};

const has = (labels: readonly string[], name: string): boolean => labels.some((label) => sameButForCase(label, name));

/** Keeps exactly one status label on an issue or a pull request, and leaves people's own labels alone. */
export class StatusLabels {
  readonly #github: GitHub;
  readonly #names: Settings['labels'];
  readonly #warn: (message: string) => void;

  constructor(github: GitHub, names: Settings['labels'], warn: (message: string) => void) {
    this.#github = github;
    this.#names = names;
    this.#warn = warn;
  }

  statusOf(labels: readonly string[]): WorkStatus | undefined {
    return WORK_STATUSES.findLast((status) => has(labels, this.#names[status]));
  }

  /** The labels for a new issue, created where they are missing. */
  async forNewIssue(type = DEFAULT_TYPE): Promise<string[]> {
    const wanted = this.#wanted('planning', type);
    return (await this.#ifAllowed(() => ensureLabels(this.#github, wanted))) ? wanted.map(({ name }) => name) : [];
  }

  /** Returns false if we may not set labels. */
  async apply(
    { id, labels }: { id: string; labels: readonly string[] },
    status: WorkStatus,
    type?: string,
  ): Promise<boolean> {
    const add = this.#wanted(status, type).filter(({ name }) => !has(labels, name));
    const others = WORK_STATUSES.map((other) => this.#names[other]).filter((name) => name !== this.#names[status]);
    const remove = others.filter((name) => has(labels, name));
    if (add.length + remove.length === 0) return true;
    return this.#ifAllowed(async () => {
      await ensureLabels(this.#github, add);
      await changeLabels(this.#github, id, { add: add.map(({ name }) => name), remove });
    });
  }

  #wanted(status: WorkStatus, type?: string): Label[] {
    const typeLabel = type && { name: this.#names.types[type] ?? type, color: 'ededed' };
    return [
      { name: this.#names[status], color: COLOURS[status], description: 'Status, kept by Pathways' },
      ...(typeLabel ? [typeLabel] : []),
    ];
  }

  /** Someone who works from a fork may open issues and pull requests, but not label them. */
  async #ifAllowed(change: () => Promise<unknown>): Promise<boolean> {
    try {
      await change();
      return true;
    } catch (error) {
      if (!failedAs(error, 'forbidden')) throw error;
      this.#warn(`You may not set labels in ${this.#github.slug}, so they are left as they are.`);
      return false;
    }
  }
}
