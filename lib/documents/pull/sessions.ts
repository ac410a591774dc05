import { sum } from '../../base/collections.ts';
import { count } from '../../base/text.ts';
import { codeSpan, escapeMarkdown, markdownTable } from '../markdown.ts';

export interface Session {
  id: string;
  /** How Claude Code was started, such as `cli`. */
  entry_point?: string;
  started_at: string;
  last_active_at: string;
  total_ms: number;
}

const MAX_ROWS = 30;

const moment = (iso: string): string => escapeMarkdown(iso.slice(0, 16).replace('T', ' '));

function duration(ms: number): string {
  const minutes = Math.round(ms / 60_000);
  if (minutes < 60) return minutes === 0 ? 'under 1 min' : `${minutes} min`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function sessionsText(sessions: readonly Session[]): string {
  const rows = sessions
    .slice(-MAX_ROWS)
    .map(({ id, entry_point = 'unknown', started_at, last_active_at, total_ms }) => [
      codeSpan(id),
      escapeMarkdown(entry_point),
      moment(started_at),
      moment(last_active_at),
      duration(total_ms),
    ]);
  const total = duration(sum(sessions.map(({ total_ms }) => total_ms)));
  return [
    `<details><summary>${count(sessions.length, 'Claude Code session')}, ${total} in all</summary>`,
    markdownTable(['Session', 'Entry point', 'Start (UTC)', 'Last activity (UTC)', 'Time'], rows),
    '</details>',
  ].join('\n\n');
}
