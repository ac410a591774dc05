import fs from 'node:fs';
import path from 'node:path';
import { encode, encodingOf } from '../base/encoding.ts';
import { realPath, unlessMissing } from './read.ts';
import { rename } from './rename.ts';

export const uniqueName = (): string => `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;

/** Writes `content` to a new file and waits until it is on the disk. It takes the mode of the file that it will replace. */
export function stageFile(staged: string, content: Buffer, replaces?: string): void {
  const mode = replaces && unlessMissing(() => fs.statSync(replaces).mode);
  const descriptor = fs.openSync(staged, 'wx');
  try {
    if (mode) fs.fchmodSync(descriptor, mode);
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Replaces a file whole or not at all, keeping its encoding, its mode and any link that points to it. */
export function writeText(file: string, text: string): void {
  const target = realPath(file);
  const existing = unlessMissing(() => fs.readFileSync(target));
  const staged = `${target}.${uniqueName()}.tmp`;
  fs.mkdirSync(path.dirname(target), { recursive: true });
  try {
    stageFile(staged, encode(text, existing ? encodingOf(existing) : 'utf8'), target);
    rename(staged, target);
  } finally {
    fs.rmSync(staged, { force: true });
  }
}

/** Windows may keep a file for a moment after its last reader has closed it. */
export const remove = (file: string): void =>
  fs.rmSync(file, { recursive: true, force: true, maxRetries: process.platform === 'win32' ? 5 : 0 });

/** For a large tree, which must not hold up timers. Some tools leave folders that even their owner may not write in. */
export async function removeTree(folder: string): Promise<void> {
  const unlock = (inner: string): void => {
    if (!fs.lstatSync(inner).isDirectory()) return;
    fs.chmodSync(inner, 0o700);
    for (const name of fs.readdirSync(inner)) unlock(path.join(inner, name));
  };
  const attempt = (): Promise<void> => fs.promises.rm(folder, { recursive: true, force: true, maxRetries: 2 });
  await attempt().catch(() => {
    unlock(folder);
    return attempt();
  });
}
