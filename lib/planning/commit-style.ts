// How a repository words its commits, so that ours and our executors' pass its hooks.

const CONVENTIONAL = /^[a-z]+(?:\([^()]+\))?!?: \S/;
const MOST_OF_THEM = 0.7;

export const SUBJECTS_TO_READ = 20;

export const isConventional = (subjects: readonly string[]): boolean =>
  subjects.length > 0 &&
  subjects.filter((subject) => CONVENTIONAL.test(subject)).length >= subjects.length * MOST_OF_THEM;

/** A pull request's title becomes a commit's subject when it is squashed. */
export function inStyleOf(subjects: readonly string[], title: string, own: readonly string[]): string {
  if (!isConventional(subjects) || CONVENTIONAL.test(title)) return title;
  const types = own.flatMap((subject) => (CONVENTIONAL.test(subject) ? (/^[a-z]+/.exec(subject) ?? []) : []));
  const type = ['feat', 'fix'].find((known) => types.includes(known)) ?? types[0] ?? 'chore';
  return `${type}: ${title.replace(/^\p{Lu}(?!\p{Lu})/u, (letter) => letter.toLowerCase())}`;
}
