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

export function typeOfLabels(labels: readonly string[]): string | undefined {
  const words = labels.map((label) => label.toLowerCase().replace(/^(?:type|kind)\s*[:/]\s*/, ''));
  return Object.keys(TYPE_LABELS).find((type) =>
    words.some((word) => word === type || TYPE_LABELS[type]?.includes(word)),
  );
}

export function checkType(typed: string | undefined): string | undefined {
  if (typed === undefined || /^[a-z]+$/i.test(typed)) return typed && (typeOfLabels([typed]) ?? typed.toLowerCase());
  throw new UsageError(`--type should be one word such as feat, fix or docs, not "${typed}".`);
}
