import path from 'node:path';
import { asObject, asText, type JsonObject } from '../base/json.ts';
import { firstLine } from '../base/text.ts';
import { asAmount, type Launch, option, type Reader, type Vendor } from './adapter.ts';
import { blockedIn } from './answer.ts';
import { readerOf } from './events.ts';
import { kindBySigns, kindByStatus, type Signs, type Trouble } from './trouble.ts';
import { describeCall, describeError, describeFailure, labelled, linesOf, subjectOf } from './wording.ts';

const SIGNS: Signs = [
  ['credit', /credits are depleted|billing (?:account|is|to be)/i],
  ['limit', /daily quota|exhausted your capacity|quota will reset/i],
  ['signed-out', /api key (?:not valid|expired)|unauthenticated|invalid_grant/i],
  ['rate', /resource.{1,12}exhausted|try again later|overloaded|high demand|fetch failed/i],
];
const NOT_SIGNED_IN = 41;
/** After an error of the API it exits with the HTTP status, of which an exit code keeps only the last byte. */
const STATUSES = [401, 402, 408, 429, 500, 502, 503, 504];

// A reviewer gets the default mode, because in plan mode the model can approve everything for itself.
const argv = ({ role, permissions, home, model, resume }: Launch): string[] => [
  ...['gemini', '--skip-trust', '--output-format', 'stream-json'],
  ...['--approval-mode', role === 'review' ? 'default' : 'auto_edit'],
  `--admin-policy=${path.join(home, 'lib/executors/gemini-policy.toml')}`,
  ...[...permissions.named, ...permissions.derived]
    .filter((prefix) => !/[,()]/.test(prefix))
    .map((prefix) => `--allowed-tools=run_shell_command(${prefix})`),
  ...option('--model', model),
  ...option('--resume', resume),
  ...['--prompt', 'Follow the brief above.'],
];

function troubleIn(error: string | undefined, exitCode: number): Trouble | undefined {
  if (exitCode === NOT_SIGNED_IN) return { kind: 'signed-out', message: error ?? 'Gemini CLI is not signed in.' };
  if (!error?.startsWith('[API Error')) return undefined;
  const kind = kindBySigns(SIGNS, error) ?? kindByStatus(STATUSES.find((status) => status % 256 === exitCode));
  return kind && { kind, message: firstLine(error) };
}

function reader(): Reader {
  const calls = new Map<unknown, string>();
  const denied: string[] = [];
  let conversation: string | undefined;
  let result: JsonObject | undefined;
  /** Its text comes in pieces: all since its last tool call, and the line that is not yet whole. */
  let [message, unshown] = ['', ''];

  function flush(): string[] {
    const lines = linesOf(unshown);
    unshown = '';
    return lines;
  }

  function readPiece(piece: string): string[] {
    message += piece;
    const lines = (unshown + piece).split('\n');
    unshown = lines.pop() ?? '';
    return lines;
  }

  function readOther(event: JsonObject): string[] {
    const error = asObject(event.error);
    switch (event.type) {
      case 'init':
        conversation = asText(event.session_id);
        return [];
      case 'tool_use':
        message = '';
        calls.set(event.tool_id, subjectOf(event.tool_name, event.parameters));
        return [describeCall(event.tool_name, event.parameters)];
      case 'tool_result':
        // A tool that the mode rules out is not even registered.
        if (error.type === 'policy_violation' || error.type === 'tool_not_registered')
          denied.push(calls.get(event.tool_id) ?? 'a tool');
        return event.status === 'error' ? [describeFailure(error.message ?? event.output)] : [];
      case 'error':
        return [labelled('Warning:', event.message)];
      case 'result':
        result = event;
        return error.message ? [describeError(error.message)] : [];
      default:
        return [];
    }
  }

  return readerOf({
    read(event) {
      if (event.type !== 'message') return [...flush(), ...readOther(event)];
      return event.role === 'assistant' ? readPiece(asText(event.content) ?? '') : [];
    },
    flush,
    hasEnded: () => result !== undefined,
    report: (exitCode) => ({
      said: linesOf(message),
      blocked: blockedIn(linesOf(message)),
      tokens: asAmount(asObject(result?.stats).total_tokens),
      conversation,
      denied,
      trouble: troubleIn(asText(asObject(result?.error).message), exitCode),
    }),
  });
}

export const gemini: Vendor = { argv, reader };
