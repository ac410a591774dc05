// What people wrote on an issue, as every agent gets it.
import { count, paragraphs, truncate } from '../../base/text.ts';
import { attribution, quoted } from '../quoting.ts';

export interface PeoplesComment {
  url: string;
  author: string;
  author_can_write: boolean;
  body: string;
}

export interface Remarks {
  /** Oldest first. */
  comments: PeoplesComment[];
  /** Set if any did not fit whole. `see` is the command that gives them all. */
  comments_cut?: { left_out: number; shortened: number; see: string };
}

/** With less room than this for each, it is better to show fewer. */
const LEAST_SHARE = 700;
const LEAST_WORTH_SHOWING = 200;

const describe = ({ author, author_can_write, body }: PeoplesComment): string =>
  quoted(`Comment by ${attribution({ author, isTrusted: author_can_write })}`, body);

const sizeOf = (comment: PeoplesComment): number =>
  Math.max(describe(comment).length, JSON.stringify(comment).length) + 2;

/** A long comment often ends in its conclusion, so it loses its middle. */
function shortened(comment: PeoplesComment, room: number): PeoplesComment | undefined {
  if (sizeOf(comment) <= room) return comment;
  const { body } = comment;
  for (let length = Math.min(room, body.length - 20); length >= LEAST_WORTH_SHOWING; length *= 0.9) {
    const end = body.slice(-Math.floor(length / 3)).replace(/^[\uDC00-\uDFFF]/, '');
    const cut = { ...comment, body: `${truncate(body, Math.floor(length) - end.length)}\n[cut]\n…${end}` };
    if (sizeOf(cut) <= room) return cut;
  }
  return undefined;
}

/** The largest size that every one of `sizes` may keep, so that what short comments leave over goes to long ones. */
function fairShare(sizes: readonly number[], room: number): number {
  let left = room;
  for (const [index, size] of sizes.toSorted((a, b) => a - b).entries()) {
    const share = left / (sizes.length - index);
    if (size > share) return Math.max(LEAST_SHARE, share);
    left -= size;
  }
  return room;
}

/** Those with write access are served first, so that no stranger can crowd them out, and of each group the newest. */
export function fitComments(all: readonly PeoplesComment[], room: number, see: string): Remarks {
  const kept = new Map<PeoplesComment, PeoplesComment>();
  let left = room;
  for (const canWrite of [true, false]) {
    const group = all.filter(({ author_can_write }) => author_can_write === canWrite).reverse();
    const share = fairShare(group.map(sizeOf), left);
    for (const comment of group) {
      const fitted = shortened(comment, Math.min(share, left));
      if (!fitted) break;
      kept.set(comment, fitted);
      left -= sizeOf(fitted);
    }
  }
  const comments = all.flatMap((comment) => kept.get(comment) ?? []);
  const cut = {
    left_out: all.length - kept.size,
    shortened: [...kept].filter(([whole, shown]) => whole !== shown).length,
    see,
  };
  return cut.left_out + cut.shortened > 0 ? { comments, comments_cut: cut } : { comments };
}

export function describeComments({ comments, comments_cut: cut }: Remarks): string {
  const losses = [
    cut?.left_out && `${count(cut.left_out, 'comment')} not shown here.`,
    cut?.shortened && `${count(cut.shortened, 'comment')} shortened.`,
  ];
  return paragraphs(...comments.map(describe), cut && `${losses.filter(Boolean).join(' ')} To read all: ${cut.see}`);
}
