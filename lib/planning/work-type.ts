import { UsageError } from '../base/errors.ts';

/** Conventional Commits' types, each with the labels that trackers commonly use for it. */
const TYPE_LABELS: Record<string, string[]> = {
  fix: ['bug', 'bugfix'],
  feat: ['feature', 'enhancement'],
  docs: ['documentation'],
  refactor: ['refactoring'],
  perf: ['performance'],
  test: ['tests', 'testing'],
  build: [],
  ci: [],
  style: [],
  chore: ['maintenance'],
};

export const WORK_TYPES = Object.keys(TYPE_LABELS);

/** `configured` maps a type to the project's own label for it. */
export function typeOfLabels(labels: readonly string[], configured: Record<string, string> = {}): string | undefined {
  const own = Object.keys(configured).find((type) =>
    labels.some((label) => label.toLowerCase() === configured[type]?.toLowerCase()),
  );
  if (own) return own;
  const words = labels.map((label) => label.toLowerCase().replace(/^(?:type|kind)\s*[:/]\s*/, ''));
  return WORK_TYPES.find((type) => words.some((word) => word === type || TYPE_LABELS[type]?.includes(word)));
}

export function checkType(typed: string | undefined): string | undefined {
  if (typed === undefined || /^[a-z]+$/i.test(typed)) return typed && (typeOfLabels([typed]) ?? typed.toLowerCase());
  throw new UsageError(`--type should be one word such as feat, fix or docs, not "${typed}".`);
}
