import { Buffer, isAscii, isUtf8 } from 'node:buffer';
import { Refusal } from './errors.ts';

export type Encoding = 'utf8' | 'utf16le' | 'utf16be';

/** Tells UTF-16 by its byte-order mark or, without one, by the zero half of a first ASCII character. */
export function encodingOf(bytes: Buffer): Encoding {
  const [first, second] = bytes;
  if (bytes.length < 2 || bytes.length % 2 === 1) return 'utf8';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf16be';
  return 'utf8';
}

/** Decodes a user's file. The byte-order mark and the line ends are kept, so the text can be written back. */
export function decode(bytes: Buffer, name: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf8' && !isUtf8(bytes)) {
    const lines = bytes.toString('latin1').split('\n');
    const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
    throw new Refusal(`${name}:${line} is not UTF-8 or UTF-16, and its code page cannot be told for sure.`, {
      next: 'Save it as UTF-8, then try again.',
    });
  }
  const text = decodeAs(bytes, encoding);
  if (text.includes('\0')) {
    throw new Refusal(`${name} holds NUL characters, so it is binary or UTF-32.`, {
      next: 'Save it as UTF-8 text, then try again.',
    });
  }
  return text;
}

/** Checks nothing. UTF-16 that ends in half a character is padded, so that the half is not dropped. */
export function decodeAs(bytes: Buffer, encoding: Encoding | 'latin1'): string {
  // ASCII reads the same either way, and Latin-1 is a plain copy.
  if (encoding === 'utf8' || encoding === 'latin1') return bytes.toString(isAscii(bytes) ? 'latin1' : encoding);
  const padded = Buffer.concat([bytes], bytes.length + (bytes.length % 2));
  return (encoding === 'utf16be' ? padded.swap16() : padded).toString('utf16le');
}

export function encode(text: string, encoding: Encoding | 'latin1'): Buffer {
  return encoding === 'utf16be' ? Buffer.from(text, 'utf16le').swap16() : Buffer.from(text, encoding);
}
