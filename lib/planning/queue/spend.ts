import { sum, unique } from '../../base/collections.ts';
import { asNumber, asObject, asText, asTexts } from '../../base/json.ts';
import type { Item } from './queue.ts';

/** What executors have reported for an item. What they did not report is missing, never 0. */
export interface Spend {
  cost_usd?: number;
  tokens?: number;
  conversation_id?: string;
  /** What they asked to run, and were not allowed to. */
  denied?: string[];
}

const MOST_DENIALS = 20;

export function spendOf({ record }: Item): Spend {
  const { cost_usd, tokens, conversation_id, denied } = asObject(record.spend);
  return {
    cost_usd: asNumber(cost_usd),
    tokens: asNumber(tokens),
    conversation_id: asText(conversation_id),
    denied: denied === undefined ? undefined : asTexts(denied),
  };
}

export function totalOf(spends: readonly Spend[]): Spend {
  const total = (values: (number | undefined)[]): number | undefined =>
    values.some((value) => value !== undefined) ? Number(sum(values.map((value) => value ?? 0)).toFixed(6)) : undefined;
  return { cost_usd: total(spends.map(({ cost_usd }) => cost_usd)), tokens: total(spends.map(({ tokens }) => tokens)) };
}

export function withMore(earlier: Spend, more: Spend): Spend {
  const denied = unique([...(earlier.denied ?? []), ...(more.denied ?? [])]).slice(-MOST_DENIALS);
  return {
    ...totalOf([earlier, more]),
    conversation_id: more.conversation_id ?? earlier.conversation_id,
    denied: denied.length > 0 ? denied : undefined,
  };
}

export const dollars = (amount: number): string => `$${amount.toFixed(amount > 0 && amount < 0.01 ? 4 : 2)}`;

export const describeSpend = ({ cost_usd, tokens }: Spend): string =>
  [cost_usd !== undefined && dollars(cost_usd), tokens !== undefined && `${tokens.toLocaleString('en')} tokens`]
    .filter(Boolean)
    .join(', ');
