import { createHash } from 'node:crypto';
import { messageOf, Refusal } from '../../base/errors.ts';
import { toLf } from '../../base/text.ts';
import { type Asset, renderBoard, type Shell } from '../../documents/board/page.ts';
import { pollForChange } from '../../files/poll.ts';
import { kindOf } from '../../files/read.ts';
import { writeText } from '../../files/write.ts';
import { readTemplate } from '../../system/install.ts';
import { servePages } from '../../system/page-server.ts';
import type { Project } from '../project.ts';
import { BoardReader } from './read.ts';

/** Some changes touch no file that is watched: a claim lapses, a running bar grows, an ADR appears. */
const REFRESH_MS = 10_000;

/** A browser hashes the text with LF line ends, whatever git checked out. */
function asset(...names: string[]): Asset {
  const source = toLf(names.map((name) => readTemplate(`board/${name}`)).join(''));
  return { source, hash: createHash('sha256').update(source).digest('base64') };
}

const shellFor = (isLive: boolean): Shell => ({
  script: asset('client.js'),
  style: asset('base.css', 'queue.css', 'lists.css'),
  isLive,
});

export async function writeBoard(project: Project, file: string, queueId?: string): Promise<void> {
  if (kindOf(file) === 'folder')
    throw new Refusal(`${file} is a folder.`, { next: 'Name a file, as in: pathways board --out board.html' });
  writeText(file, renderBoard(await new BoardReader(project, queueId).read(), shellFor(false)));
}

/** A store that cannot be read is a change too: the page asks, and is told why. */
function stampOf(reader: BoardReader): string {
  try {
    return reader.stamp();
  } catch (error) {
    return messageOf(error);
  }
}

export async function serveBoard(project: Project, queueId?: string, port?: number): Promise<string> {
  const reader = new BoardReader(project, queueId);
  const shell = shellFor(true);
  // An unknown queue or an unreadable store is refused here, not in the browser.
  await reader.read();
  const page = async (): Promise<string> => renderBoard(await reader.read(), shell);
  const server = await servePages({ '/': async () => ({ type: 'text/html', body: await page() }) }, port);
  pollForChange(() => stampOf(reader), server.notify);
  setInterval(server.notify, REFRESH_MS).unref();
  return server.url;
}
