import fs from 'node:fs';
import { normalise } from '../../base/text.ts';
import { pollForChange } from '../../files/poll.ts';
import { readText } from '../../files/read.ts';
import { mermaidFile } from '../../mermaid/parser.ts';
import { servePages } from '../../system/page-server.ts';

const MERMAID_SCRIPT = /<script\b([^>]*?)\ssrc\s*=\s*["']?https?:[^"'\s>]*mermaid[^"'\s>]*["']?([^>]*)>/gi;
const RELOAD_ON_CHANGE = `<script>new EventSource('/events').onmessage = () => location.reload();</script>`;

/** Serves the survey with our own copy of Mermaid, so that it needs no network, and reloads it when the file changes. */
export async function serveSurvey(file: string, port?: number): Promise<string> {
  const page = (): string =>
    normalise(readText(file)).replace(MERMAID_SCRIPT, (_, before: string, after: string) => {
      const attributes = `${before}${after}`.replace(/\sintegrity\s*=\s*(?:"[^"]*"|'[^']*'|\S+)/i, '');
      return `<script src="/mermaid.js"${attributes}>`;
    }) + RELOAD_ON_CHANGE;
  const server = await servePages(
    {
      '/': () => ({ type: 'text/html', body: page() }),
      '/mermaid.js': () => ({ type: 'text/javascript', body: fs.readFileSync(mermaidFile()) }),
    },
    port,
  );
  pollForChange(() => String(fs.statSync(file, { throwIfNoEntry: false })?.ctimeMs), server.notify);
  return server.url;
}
