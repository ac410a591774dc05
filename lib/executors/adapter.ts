// What every agent's program is reduced to, so that the rest of Pathways never knows the vendor.
import { asObject, type JsonObject, tryParseJson } from '../base/json.ts';
import type { Permissions } from './permissions.ts';
import type { Trouble } from './trouble.ts';

export interface Launch {
  role: 'execute' | 'review';
  permissions: Permissions;
  /** The folders outside the worktree that a commit writes to. */
  gitFolders: readonly string[];
  /** Where Pathways is installed. */
  home: string;
  model?: string;
  budgetUsd?: number;
  resume?: string;
}

export interface Report {
  /** The lines of its last message, without what its tools printed. */
  said: string[];
  blocked?: string;
  costUsd?: number;
  tokens?: number;
  /** For a program that counts from the start of the conversation, and not from its own. */
  tokensSoFar?: number;
  conversation?: string;
  denied: string[];
  isOverBudget?: boolean;
  trouble?: Trouble;
}

/** Follows the output of one start. */
export interface Reader {
  /** Takes the next line, and gives what there is to show for it. */
  read(line: string): string[];
  /** Gives what it has held back, once no more is coming. */
  flush(): string[];
  report(exitCode: number): Report;
}

export interface Vendor {
  /** The program reads its brief on standard input. */
  argv(launch: Launch): string[];
  reader(): Reader;
}

export const objectIn = (line: string): JsonObject => (line.startsWith('{') ? asObject(tryParseJson(line)) : {});

export const option = (name: string, value?: string | number): string[] =>
  value === undefined ? [] : [name, String(value)];

/** A cost or a count that can be added up. */
export const asAmount = (value: unknown): number | undefined =>
  typeof value === 'number' && Number.isFinite(value) && value >= 0 ? value : undefined;

/** Nothing, rather than 0, where none is known. */
export const totalOf = (values: readonly unknown[]): number | undefined =>
  values.map(asAmount).reduce((total, value) => (value === undefined ? total : (total ?? 0) + value), undefined);
