import { asObject, asObjects, asText, type JsonObject } from '../base/json.ts';
import { type Launch, option, type Reader, totalOf, type Vendor } from './adapter.ts';
import { blockedIn } from './answer.ts';
import { readerOf } from './events.ts';
import { kindBySigns, kindByStatus, type Signs, type Trouble } from './trouble.ts';
import { describeError, describeFailure, labelled, linesOf } from './wording.ts';

const SIGNS: Signs = [
  ['limit', /hit your usage limit/i],
  ['credit', /^quota exceeded|out of credits/i],
  ['signed-out', /access token could not be refreshed|^missing environment variable|not logged in/i],
  ['rate', /high demand|at capacity|rate limit|stream disconnected|error sending request|connection failed|timed out/i],
];

/** Codex has a sandbox in place of a list. It keeps a worktree's own git folder read-only unless that very folder is named. */
const argv = ({ role, gitFolders, model, resume }: Launch): string[] => [
  ...['codex', 'exec', '--json', '--sandbox'],
  ...(role === 'review'
    ? ['read-only']
    : ['workspace-write', ...gitFolders.flatMap((folder) => ['--add-dir', folder])]),
  ...option('--model', model),
  ...option('resume', resume),
  '-',
];

/** It names the local time to the minute, as in "Mar 17th, 2030 5:46 PM", and leaves out the day if that is today. */
function resetIn(message: string, now: Date): number | undefined {
  const [, day, time] = /try again at (\w+ \d+\w\w, \d{4} )?(\d+:\d\d [AP]M)/i.exec(message) ?? [];
  const minute = Date.parse(`${day?.replace(/\w\w,/, ',') ?? now.toDateString()} ${time}`);
  return time && minute ? minute + 60_000 : undefined;
}

function troubleIn(message: string): Trouble | undefined {
  const kind = kindBySigns(SIGNS, message) ?? kindByStatus(Number(/\bstatus:? (\d{3})\b/.exec(message)?.[1]));
  const resetAt = kind === 'limit' ? resetIn(message, new Date()) : undefined;
  return kind && { kind, message, ...(resetAt && { resetAt }) };
}

const withoutShell = (command: unknown): string => asText(command)?.replace(/^\S*sh -l?c (['"]?)(.*)\1$/s, '$2') ?? '';

function reader(): Reader {
  const denied: string[] = [];
  const begun = new Set<unknown>();
  let said: string[] = [];
  let conversation: string | undefined;
  let ending: JsonObject | undefined;
  /** Until it gets on again. Without a network it never gives up, so the time limit finds it waiting. */
  let lastError: unknown;

  function readCommand({ id, command, status, aggregated_output }: JsonObject): string[] {
    const lines = begun.has(id) ? [] : [labelled('Run', withoutShell(command))];
    begun.add(id);
    if (status === 'declined') denied.push(labelled('', withoutShell(command)));
    return status === 'failed' || status === 'declined' ? [...lines, describeFailure(aggregated_output)] : lines;
  }

  function readItem(item: JsonObject, isComplete: boolean): string[] {
    if (item.type === 'command_execution') return readCommand(item);
    if (!isComplete) return [];
    switch (item.type) {
      case 'agent_message':
        said = linesOf(item.text);
        return said;
      case 'file_change':
        return asObjects(item.changes).map(({ path }) => labelled('Edit', path));
      case 'mcp_tool_call':
        return [labelled('Call', item.tool)];
      case 'web_search':
        return [labelled('Search', item.query)];
      case 'error':
        return [labelled('Warning:', item.message)];
      default:
        return [];
    }
  }

  function readError(message: unknown): string[] {
    const isNew = message !== lastError;
    lastError = message;
    return isNew ? [describeError(message)] : [];
  }

  return readerOf({
    read(event) {
      if (event.type === 'thread.started') conversation = asText(event.thread_id);
      if (event.type === 'turn.completed' || event.type === 'turn.failed') ending = event;
      if (event.type === 'turn.failed') return readError(asObject(event.error).message);
      if (event.type === 'error') return readError(event.message);
      lastError = undefined;
      return readItem(asObject(event.item), event.type === 'item.completed');
    },
    hasEnded: () => ending !== undefined,
    report() {
      const { input_tokens, output_tokens } = asObject(ending?.usage);
      const error = asText(lastError);
      return {
        said,
        blocked: blockedIn(said),
        tokensSoFar: totalOf([input_tokens, output_tokens]),
        conversation,
        denied,
        trouble: error ? troubleIn(error) : undefined,
      };
    },
  });
}

export const codex: Vendor = { argv, reader };
