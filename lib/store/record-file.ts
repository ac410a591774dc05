import { isUtf8 } from 'node:buffer';
import { groupBy } from '../base/collections.ts';
import { decodeAs, type Encoding, encode } from '../base/encoding.ts';
import { asText, isObject, type JsonObject, tryParseJson } from '../base/json.ts';
import { SET_ASIDE_FOLDER, type StoreFiles } from './files.ts';

export type StoredRecord = JsonObject & { id: string };

interface Line {
  /** Exactly as read, without the LF. */
  raw: string;
  record?: StoredRecord;
  /** Where it stood when the file was read. */
  number?: number;
}

/** A JSON Lines file. Only the lines of changed records are rewritten; every other byte stays, damaged or not. */
export class RecordFile {
  readonly name: string;
  readonly #files: StoreFiles;
  /** `latin1` carries the bytes of a file that is not valid text through unharmed. */
  readonly #encoding: Encoding | 'latin1';
  readonly #byteOrderMark: string;
  readonly #carriageReturn: string;
  readonly #lines = new Set<Line>();
  readonly #lineOf = new Map<StoredRecord, Line>();

  constructor(files: StoreFiles, name: string) {
    this.name = name;
    this.#files = files;
    const bytes = files.bytes(name) ?? Buffer.alloc(0);
    this.#encoding = encodingOfRecords(bytes);
    const text = decodeAs(bytes, this.#encoding);
    this.#byteOrderMark = /^(?:\uFEFF|\xEF\xBB\xBF)/.exec(text)?.[0] ?? '';
    const raws = text.slice(this.#byteOrderMark.length).split('\n');
    if (raws.at(-1) === '') raws.pop();
    this.#carriageReturn = raws[0]?.endsWith('\r') ? '\r' : '';
    for (const [index, raw] of raws.entries())
      this.#keep({ raw, record: this.#parse(raw, index + 1), number: index + 1 });
  }

  get records(): StoredRecord[] {
    return [...this.#lines].map(({ record }) => record).filter((record) => record !== undefined);
  }

  /** Those that were set aside too. Without NULs, so that an id can be found in UTF-16 that a shell appended. */
  get damagedLines(): string[] {
    const setAside = this.#files.bytes(`${SET_ASIDE_FOLDER}/${this.name}`)?.toString('utf8').split('\n') ?? [];
    const inPlace = [...this.#lines].filter(({ raw, record }) => !record && raw.trim()).map(({ raw }) => raw);
    return [...inPlace, ...setAside].map((raw) => raw.replaceAll('\0', ''));
  }

  lineNumberOf(record: StoredRecord): number | undefined {
    return this.#lineOf.get(record)?.number;
  }

  /** Moves a line, byte for byte, out of the file. */
  setAside(lineNumber: number | undefined): void {
    const line = [...this.#lines].find(({ number }) => number === lineNumber);
    if (!line) return;
    this.#lines.delete(line);
    this.#files.setAside(this.name, encode(`${line.raw}\n`, this.#encoding));
    this.#save();
  }

  add(record: StoredRecord): void {
    this.#keep({ raw: this.#serialise(record, ''), record });
    this.#save();
  }

  replace(old: StoredRecord, record: StoredRecord): void {
    const line = this.#take(old);
    this.#keep(Object.assign(line, { raw: this.#serialise(record, line.raw), record }));
  }

  /** Moves a record, changed to `record`, to the end of another file. */
  move(old: StoredRecord, record: StoredRecord, target: RecordFile): void {
    const line = this.#take(old);
    this.#lines.delete(line);
    target.#keep({ raw: target.#serialise(record, line.raw), record });
    target.#save();
  }

  #take(record: StoredRecord): Line {
    const line = this.#lineOf.get(record);
    if (!line) throw new Error(`${record.id} was changed from a stale copy`);
    this.#lineOf.delete(record);
    this.#save();
    return line;
  }

  #keep(line: Line): void {
    this.#lines.add(line);
    if (line.record) this.#lineOf.set(line.record, line);
  }

  #parse(raw: string, line: number): StoredRecord | undefined {
    const bytes = this.#encoding === 'latin1' ? Buffer.from(raw, 'latin1') : undefined;
    const isText = !bytes || isUtf8(bytes);
    // trim() also drops the byte-order mark that joining two files leaves in the middle.
    const text = (bytes?.toString('utf8') ?? raw).trim();
    if (!text) return undefined;
    const value = isText ? tryParseJson(text) : undefined;
    if (isObject(value) && asText(value.id)) return value as StoredRecord;
    const problem = !isText ? 'it is not UTF-8' : value === undefined ? 'it is not valid JSON' : 'it has no id';
    this.#files.damage.push({ file: this.name, line, problem });
    return undefined;
  }

  #serialise(record: StoredRecord, oldRaw: string): string {
    const text = keepLongNumbers(JSON.stringify(record), oldRaw) + this.#carriageReturn;
    return this.#encoding === 'latin1' ? Buffer.from(text).toString('latin1') : text;
  }

  #save(): void {
    this.#files.put(this.name, () => {
      const texts = [...this.#lines].map(({ raw }) => raw);
      // Written line by line, since joining them first would hold a large file in memory once more.
      const encoding = this.#encoding === 'utf16be' ? 'utf16le' : this.#encoding;
      const sizeOf = (text: string): number => Buffer.byteLength(text, encoding);
      const frame = sizeOf(this.#byteOrderMark) + texts.length * sizeOf('\n');
      const bytes = Buffer.allocUnsafe(texts.reduce((size, text) => size + sizeOf(text), frame));
      let done = bytes.write(this.#byteOrderMark, encoding);
      for (const text of texts) done += bytes.write(`${text}\n`, done, encoding);
      return this.#encoding === 'utf16be' ? bytes.swap16() : bytes;
    });
  }
}

/** UTF-16 shows in its byte-order mark or in the `{"` of a first record. A stray NUL may be mere damage. */
function encodingOfRecords(bytes: Buffer): Encoding | 'latin1' {
  const start = bytes.toString('hex', 0, 4);
  if (/^(?:fffe|7b002200)/.test(start)) return 'utf16le';
  if (/^(?:feff|007b0022)/.test(start)) return 'utf16be';
  return isUtf8(bytes) ? 'utf8' : 'latin1';
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** JavaScript rounds whole numbers of 16 digits or more, and another tool's key may hold one. */
function keepLongNumbers(json: string, oldRaw: string): string {
  if (!/\d{16}/.test(oldRaw)) return json;
  const long = oldRaw.match(STRING_OR_NUMBER)?.filter((token) => /^-?\d{16,}$/.test(token)) ?? [];
  const exactByRounded = groupBy(long.reverse(), (exact) => JSON.stringify(Number(exact)));
  return json.replace(STRING_OR_NUMBER, (token) => exactByRounded.get(token)?.pop() ?? token);
}
