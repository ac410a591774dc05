export const DEFAULT_PRIORITY = 3;

const WORDS = new Map([
  ['urgent', 1],
  ['critical', 1],
  ['high', 2],
  ['medium', 3],
  ['normal', 3],
  ['low', 4],
]);

/** Reads a number or a word, in any case. */
export function parsePriority(value: unknown): number | undefined {
  const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim().toLowerCase() : '';
  return /^[1-5]$/.test(text) ? Number(text) : WORDS.get(text);
}

/** From 1 to 4: priorities 4 and 5 are both low. */
export const priorityLevel = (priority: number): number => Math.min(priority, 4);

export const priorityWord = (priority: number): 'critical' | 'high' | 'medium' | 'low' =>
  (['critical', 'high', 'medium'] as const)[priority - 1] ?? 'low';
