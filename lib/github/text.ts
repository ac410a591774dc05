// What is done to text on its way to GitHub and back.
import { createHash, randomUUID } from 'node:crypto';
import { Refusal } from '../base/errors.ts';
import { toLf } from '../base/text.ts';
import { type Mention, silenced, unsilenced } from '../documents/mentions.ts';

// GitHub stops at 65,536 and 256, in a unit that it does not state. Bytes are the strictest reading.
export const MAX_BODY_BYTES = 60_000;
export const MAX_TITLE_LENGTH = 240;

const MARKER = /(?:\n\n)?(<!-- pathways-key [0-9a-f]{24} -->)/g;

export interface Marked {
  /** With LF line ends, without the marker, and with mentions as they were typed. */
  body: string;
  /** The hidden line by which a write of ours is found again. */
  marker?: string;
}

/** The key is hashed so that any text can be one. */
export const markerFor = (key: string = randomUUID()): string =>
  `<!-- pathways-key ${createHash('sha256').update(key).digest('hex').slice(0, 24)} -->`;

export function unmark(stored: string): Marked {
  const text = toLf(stored);
  return { body: unsilenced(text.replace(MARKER, '')), marker: [...text.matchAll(MARKER)].at(-1)?.[1] };
}

type MayNotify = (mention: Mention) => boolean;

/**
 * A body as it is sent. Markers that were copied into it are dropped, so that each marks one write.
 * It is put together from plans, comments and logs, so its mentions notify nobody.
 */
export function bodyToSend(text: string, marker?: string, mayNotify: MayNotify = () => false): string {
  const { body } = unmark(text);
  const bytes = Buffer.byteLength(body);
  if (bytes > MAX_BODY_BYTES) {
    throw new Refusal(`The text is ${bytes} bytes long, and at most ${MAX_BODY_BYTES} are sent to GitHub.`, {
      next: 'Shorten it, or move detail into a file and link to that. Nothing was sent.',
    });
  }
  return silenced(body, mayNotify) + (marker ? `\n\n${marker}` : '');
}

/** A comment or a reply is written to be read now, so only the mentions that it quotes are copies. */
export const commentToSend = (text: string, marker?: string): string =>
  bodyToSend(text, marker, ({ isQuoted }) => !isQuoted);

export function titleToSend(text: string): string {
  const title = text.trim();
  if (!title) throw new Refusal('The title is empty.', { next: 'Give a title. Nothing was sent.' });
  if (title.length <= MAX_TITLE_LENGTH) return title;
  throw new Refusal(
    `The title is ${title.length} characters long, and at most ${MAX_TITLE_LENGTH} are sent to GitHub.`,
    {
      next: 'Shorten it. Nothing was sent.',
    },
  );
}

export interface Revision {
  title?: string;
  body?: string;
}

export const revisionToSend = ({ title, body }: Revision, marker?: string, mayNotify?: MayNotify): Revision => ({
  title: title === undefined ? undefined : titleToSend(title),
  body: body === undefined ? undefined : bodyToSend(body, marker, mayNotify),
});
