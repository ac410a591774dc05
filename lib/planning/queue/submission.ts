// Finished work that waits for the train, as its item stores it.
import type { Advice } from '../../base/errors.ts';
import { isObject } from '../../base/json.ts';
import type { Assurance } from '../../proof/proof.ts';
import type { Receipt } from '../receipt.ts';
import type { Item } from './queue.ts';

/**
 * Whose trouble a refusal is. A `fault` and an `objection` are the item's own; the second a person can overrule. A
 * `conflict` is nobody's fault, but the item's to resolve. `unready` means that an item which it needs has been reopened.
 */
export type Blame = 'fault' | 'objection' | 'conflict' | 'red-base' | 'unready' | 'error';

export interface Refused {
  blame: Blame;
  fact: string;
  advice: Advice;
  assurance?: Assurance;
}

export interface Submission {
  id: string;
  head: string;
  submitted_at: string;
  /** As the submitter named the item, for the commands in a refusal. */
  name: string;
  allow_empty?: boolean;
  result?: unknown;
  /** Its work has failed a check before, so it would likely hold up a batch. */
  is_suspect?: boolean;
  /** It has landed before, and the base has changed under it. */
  earlier?: Receipt;
  refused?: Refused;
}

export const submissionOf = ({ status, record }: Item): Submission | undefined =>
  status === 'executing' && isObject(record.submission) ? (record.submission as unknown as Submission) : undefined;

export const isSubmitted = (item: Item): boolean => submissionOf(item) !== undefined && !submissionOf(item)?.refused;
