const CLOSING =
  /\b((?:clos(?:e[sd]?)|fix(?:e[sd])?|resolve[sd]?)[*_:\s]{1,8})(?=[<[(]?(?:#\d|GH-\d|[\w.-]+\/[\w.-]+#\d|https?:\/\/\S+\/(?:issues|pull)\/\d))/gi;

/** GitHub closes an issue on "fixes #5" even after "never". With a word between the two it only links. */
export const defused = (text: string): string =>
  text.replace(CLOSING, (_, keyword: string) => `${keyword.trimEnd()} issue `);
