import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { type Board, toBoardQueue } from '../../documents/board/board.ts';
import { openQuestionsIn } from '../../documents/board/questions.ts';
import { parsePid } from '../../documents/names/pid.ts';
import { namesIn, unlessMissing } from '../../files/read.ts';
import type { Issue } from '../../planning/issue.ts';
import { claimOf } from '../../planning/queue/claims.ts';
import { hasUnfinishedCommit } from '../../store/commit.ts';
import { StoreFiles } from '../../store/files.ts';
import { Store, type Tables, type Transaction, tablesOver } from '../../store/store.ts';
import { hasLapsed } from '../claims/items.ts';
import { listKnownAdrs } from '../documents/adrs.ts';
import { activityOf } from '../execution/activity.ts';
import type { Project } from '../project.ts';
import { chooseQueue, schedule } from '../queue/view.ts';

/** The page holds every queue that it offers, so a long history is cut off. Active queues are always there. */
const MOST_QUEUES = 8;

const ignore = async (): Promise<void> => {};

/** Reads what the board shows, as often as it is asked, from the disk alone. */
export class BoardReader {
  readonly #project: Project;
  readonly #queueId?: string;
  readonly #store: Store;
  /** By body, from the last reading: parsing every thread again would slow each update. */
  #questions = new Map<string, string[]>();
  #adrFiles: string[] = [];
  #atWork: [queue: string, item: string][] = [];

  constructor(project: Project, queueId?: string) {
    this.#project = project;
    this.#queueId = queueId;
    // The project's own store would finish an interrupted landing, and the board only looks.
    this.#store = new Store(project.store.folder, {
      onFirstUse: ignore,
      onFirstWrite: ignore,
      onDamage: ignore,
      onCopy: project.warn,
    });
  }

  async read(): Promise<Board> {
    const { checkout, isRepository } = this.#project;
    const adrs = isRepository ? await listKnownAdrs(this.#project) : [];
    this.#adrFiles = adrs.map((adr) => path.join(adr.unmerged_in ?? checkout, adr.path));
    return this.#look((tables) => {
      const queues = this.#queues(tables);
      const issues = this.#issues(tables);
      const warnings = tables.files.damage.map(
        ({ file, line, problem }) => `${file}${line ? `:${line}` : ''} is damaged, and is left out: ${problem}`,
      );
      const olderQueues = tables.queues.all().length - queues.length;
      return { project: this.#project.name, now: tables.now, queues, olderQueues, issues, adrs, warnings };
    });
  }

  /** Differs once a file that the board shows has changed. */
  stamp(): string {
    const { folder } = this.#store;
    const inside = (name: string): string[] =>
      namesIn(`${folder}/${name}`).map((entry) => `${folder}/${name}/${entry}`);
    const bodies = inside('threads').map((thread) => `${thread}/body.md`);
    const activity = this.#atWork.map((address) => activityOf(this.#project, ...address));
    const times = [...inside('.'), ...inside('queues'), ...bodies, ...this.#adrFiles].map(
      (file) => unlessMissing(() => fs.statSync(file, { throwIfNoEntry: false }))?.ctimeMs,
    );
    return JSON.stringify([times, activity]);
  }

  /** The store would complete a commit that it found half made. That is left to the next verb. */
  async #look<T>(transaction: Transaction<T>): Promise<T> {
    const { folder } = this.#store;
    if (!hasUnfinishedCommit(folder)) return this.#store.read(transaction);
    return transaction(tablesOver(new StoreFiles(folder), new Date().toISOString()));
  }

  #queues(tables: Tables): Board['queues'] {
    const { queues, issues, now } = tables;
    this.#atWork = [];
    const chosen = chooseQueue(tables, this.#queueId);
    const wanted = unique([...(chosen ? [chosen] : []), ...queues.active()]);
    return unique([...wanted, ...queues.all()])
      .slice(0, Math.max(MOST_QUEUES, wanted.length))
      .map((queue) =>
        toBoardQueue(queue, schedule(this.#project, tables, queue), {
          now,
          titleOf: (id) => issues.byId(id)?.title,
          hasLapsed: (item) => hasLapsed(claimOf(item), now),
          activityOf: (item) => {
            this.#atWork.push([queue.id, item.id]);
            return activityOf(this.#project, queue.id, item.id);
          },
        }),
      );
  }

  #issues(tables: Tables): Board['issues'] {
    const known = this.#questions;
    this.#questions = new Map();
    return tables.issues.all().map((issue) => {
      const body = issue.stage === 'completed' ? '' : (threadBodyOf(tables, issue) ?? issue.description);
      const questions = known.get(body) ?? openQuestionsIn(body);
      this.#questions.set(body, questions);
      return { issue, questions };
    });
  }
}

function threadBodyOf({ files }: Tables, { pid }: Issue): string | undefined {
  if (!pid || !parsePid(pid)) return undefined;
  const file = `threads/${pid}/body.md`;
  try {
    return files.text(file);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    files.damage.push({ file, problem: 'it is not text' });
    return undefined;
  }
}
