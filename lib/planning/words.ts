const COMMON = new Set(
  'the and for with from that this when not are can its into add fix use make update should does has have all new'.split(
    ' ',
  ),
);

/** The words that tell one text from another. Scripts without spaces count by pairs of characters. */
export function wordsOf(text: string): Set<string> {
  const lower = text.toLowerCase();
  const pairs = [...lower.matchAll(/(?=(\p{Script=Han}{2}))/gu)].map(([, pair = '']) => pair);
  const words = lower.replace(/\p{Script=Han}/gu, ' ').match(/[\p{L}\p{N}]{3,}/gu) ?? [];
  return new Set([
    ...words.filter((word) => !COMMON.has(word)).map((word) => word.replace(/(?<=..[^s])s$/, '')),
    ...pairs,
  ]);
}
