import { Refusal } from '../base/errors.ts';
import { asObject, asText, isObject, type JsonObject, tryParseJson } from '../base/json.ts';
import { normalise, truncate } from '../base/text.ts';

export interface HookEvent {
  name: string;
  sessionId?: string;
  /** Why a session starts: `startup`, `resume`, `clear` or `compact`. */
  source?: string;
  cwd: string;
  tool?: string;
  input: JsonObject;
}

export interface Reply {
  /** Blocks the tool call, and tells the model why. */
  deny?: string;
  /** For the model. */
  context?: string;
  /** For the user. */
  notice?: string;
}

/** Claude Code passes on no more context than this. */
const MAX_CONTEXT_LENGTH = 9900;

export function parseEvent(stdin: string): HookEvent {
  const event = tryParseJson(normalise(stdin));
  if (!isObject(event)) throw new Refusal('Standard input does not hold a Claude Code hook event.');
  return {
    name: asText(event.hook_event_name) ?? '',
    sessionId: asText(event.session_id),
    source: asText(event.source),
    cwd: asText(event.cwd) ?? process.cwd(),
    tool: asText(event.tool_name),
    input: asObject(event.tool_input),
  };
}

/** A call that may go on gets no decision, because `allow` would skip the user's own permission prompt. */
export function formatReply(eventName: string, { deny, context, notice }: Reply): string {
  if (!deny && !context && !notice) return '';
  const specific = {
    hookEventName: eventName,
    ...(deny ? { permissionDecision: 'deny', permissionDecisionReason: deny } : {}),
    ...(context ? { additionalContext: truncate(context, MAX_CONTEXT_LENGTH) } : {}),
  };
  return JSON.stringify({ systemMessage: notice, hookSpecificOutput: deny || context ? specific : undefined });
}
