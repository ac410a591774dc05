export interface Advice {
  /** The offending items, one to a line. */
  items?: readonly string[];
  /** What to do next, ideally a command to copy. */
  next?: string;
}

/** An expected failure. It is shown as one line of fact, the offending items, then the next step. */
export class Refusal extends Error {
  readonly exitCode: number = 1;
  readonly advice: Advice;

  constructor(fact: string, advice: Advice = {}) {
    super(fact);
    this.advice = advice;
  }

  override toString(): string {
    const { items = [], next } = this.advice;
    return [this.message, ...items.map((item) => item.replace(/^(?=.)/gm, '  ')), ...(next ? [next] : [])].join('\n');
  }
}

export class UsageError extends Refusal {
  override readonly exitCode = 2;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error ? String(error.code) : undefined;

export const isSystemError = (error: unknown): boolean => error instanceof Error && 'syscall' in error;

const SYSTEM_ERRORS: Record<string, [fact: string, next: string]> = {
  ENOSPC: ['The disk is full', 'Free some space, then run the command again.'],
  EDQUOT: ['The disk quota is used up', 'Free some space, then run the command again.'],
  EFBIG: [
    'A file would pass the size limit of this system',
    'Raise the limit (ulimit -f), then run the command again.',
  ],
  EROFS: ['The file system is read-only', 'Run the command in a checkout that you can write to.'],
  EACCES: ['Permission was denied', 'Check the owner and mode of that path, then run the command again.'],
  EPERM: ['Permission was denied', 'Check the owner and mode of that path, then run the command again.'],
  EISDIR: ['A folder stands where a file should be', 'Name a file, or move the folder away.'],
  ENOTDIR: ['A file stands where a folder should be', 'Check the path, or move the file away.'],
  EEXIST: ['Something is already at a path that is needed', 'Move it away, then run the command again.'],
  ENAMETOOLONG: ['A path is too long for this system', 'Use a shorter name.'],
  ENOENT: ['A file or folder is missing', 'Check the path, then run the command again.'],
};

/** Words any thrown value for a person, with no stack trace. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const known = SYSTEM_ERRORS[codeOf(error) ?? ''];
  if (known) return new Refusal(`${known[0]}.`, { items: [messageOf(error)], next: known[1] });
  return new Refusal(`Pathways hit an error that it did not expect: ${messageOf(error)}`, {
    next: 'Run it again with PATHWAYS_DEBUG=1 and report the output.',
  });
}
