import { count, truncate } from '../../base/text.ts';

export interface Cut {
  part: string;
  omitted: string;
  /** A command or a file that gives the rest. */
  see: string;
}

/** The room that a value takes once it is escaped or quoted. */
function sizeOf(value: unknown): number {
  const json = JSON.stringify(value);
  return json.length + json.split('\\n').length;
}

/** Holds each part of a reply to its own share, and remembers what was left out. */
export class Budget {
  readonly cuts: Cut[] = [];
  readonly #isUnlimited: boolean;
  readonly #wholeReply: string;

  constructor(isUnlimited: boolean, wholeReply: string) {
    this.#isUnlimited = isUnlimited;
    this.#wholeReply = wholeReply;
  }

  text(part: string, text: string, room: number, see = this.#wholeReply): string {
    if (this.#isUnlimited || sizeOf(text) <= room) return text;
    let kept = truncate(text, room);
    while (sizeOf(kept) > room) kept = truncate(kept, Math.floor(kept.length * 0.9));
    if (!this.cuts.some((cut) => cut.part === part))
      this.cuts.push({ part, omitted: count(text.length - kept.length + 1, 'character'), see });
    return kept;
  }

  /** Keeps, in order, the entries that fit. */
  list<Entry>(part: string, entries: readonly Entry[], room: number, see = this.#wholeReply): Entry[] {
    if (this.#isUnlimited) return [...entries];
    let left = room;
    const kept = entries.filter((entry) => {
      const size = sizeOf(entry) + 1;
      if (size > left) return false;
      left -= size;
      return true;
    });
    if (kept.length < entries.length)
      this.cuts.push({ part, omitted: `${entries.length - kept.length} of ${entries.length}`, see });
    return kept;
  }
}
