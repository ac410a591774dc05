import { asNumber, asObject, asObjects, asText, isText, type JsonObject } from '../base/json.ts';
import { type Launch, option, type Reader, totalOf, type Vendor } from './adapter.ts';
import { ANSWER_SCHEMA, blockedIn, describeAnswer } from './answer.ts';
import { errorsIn, reportOf } from './claude-result.ts';
import { readerOf } from './events.ts';
import { FORBIDDEN } from './permissions.ts';
import { kindByStatus, type Trouble } from './trouble.ts';
import { describeCall, describeFailure, linesOf, subjectOf } from './wording.ts';

const ANSWER_TOOL = 'StructuredOutput';

const rulesFor = (prefixes: readonly string[]): string[] => prefixes.map((prefix) => `Bash(${prefix}:*)`);

function argv({ role, permissions, model, budgetUsd, resume }: Launch): string[] {
  const isReview = role === 'review';
  // This flag's parser ends a rule at its first closing parenthesis.
  const derived = rulesFor(permissions.derived.filter((prefix) => !/[()]/.test(prefix)));
  return [
    ...['claude', '--print', '--output-format', 'stream-json', '--verbose'],
    ...['--permission-mode', isReview ? 'dontAsk' : 'acceptEdits'],
    ...['--tools', isReview ? 'Bash,Read' : 'Bash,Read,Edit,Write'],
    ...option('--model', model),
    ...option('--max-budget-usd', budgetUsd),
    ...option('--resume', resume),
    ...(isReview ? [] : ['--json-schema', JSON.stringify(ANSWER_SCHEMA)]),
    ...(derived.length > 0 ? ['--allowedTools', ...derived] : []),
    ...[
      '--settings',
      JSON.stringify({ permissions: { allow: rulesFor(permissions.named), deny: rulesFor(FORBIDDEN) } }),
    ],
  ];
}

/** Seconds since the epoch stay below this for millennia, and milliseconds passed it in 1973. */
const inMilliseconds = (time?: number): number | undefined => (time && time < 1e11 ? time * 1000 : time);

const textOf = (content: unknown): string =>
  isText(content)
    ? content
    : asObjects(content)
        .map(({ text }) => asText(text) ?? '')
        .join('\n');

/** For one that was stopped while it waited to repeat a request. */
const troubleInRetry = ({ error_status }: JsonObject): Trouble => ({
  kind: kindByStatus(asNumber(error_status)) ?? 'rate',
  message: `Its requests kept failing${error_status ? ` with ${error_status}` : ''}.`,
});

function reader(): Reader {
  const results: JsonObject[] = [];
  const hints: { error?: string; resetAt?: number } = {};
  const calls = new Map<unknown, string>();
  const denied: string[] = [];
  let conversation: string | undefined;
  let lastEvent: JsonObject = {};
  /** Since its last tool call. There are several where the program had to ask again for a structured answer. */
  let messages: string[][] = [];

  function readBlock({ type, id, name, input, text }: JsonObject): string[] {
    if (type === 'text') {
      messages.push(linesOf(text));
      return linesOf(text);
    }
    if (type !== 'tool_use') return [];
    if (name === ANSWER_TOOL) return describeAnswer(input);
    messages = [];
    calls.set(id, subjectOf(name, input));
    return [describeCall(name, input)];
  }

  function read(event: JsonObject): string[] {
    lastEvent = event;
    const blocks = asObjects(asObject(event.message).content);
    switch (event.type) {
      case 'system':
        if (event.subtype === 'init') conversation = asText(event.session_id);
        if (event.subtype === 'permission_denied') denied.push(calls.get(event.tool_use_id) ?? String(event.tool_name));
        return event.subtype === 'api_retry' ? ['The request failed, and is tried again.'] : [];
      case 'rate_limit_event': {
        const { status, resetsAt } = asObject(event.rate_limit_info);
        hints.resetAt = status === 'rejected' ? inMilliseconds(asNumber(resetsAt)) : undefined;
        return [];
      }
      case 'assistant':
        hints.error = asText(event.error);
        return hints.error ? [] : blocks.flatMap(readBlock);
      case 'user':
        return blocks.filter(({ is_error }) => is_error).map(({ content }) => describeFailure(textOf(content)));
      case 'result': {
        results.push(event);
        const unshown = messages.length === 0 ? reportOf(event).said : [];
        return [...unshown, ...errorsIn(event)];
      }
      default:
        return [];
    }
  }

  return readerOf({
    read,
    hasEnded: () => results.length > 0,
    report() {
      const last = reportOf(results.at(-1) ?? {}, hints);
      // A task in the background can wake it for a further result, each with its share of the cost.
      const shares = results.at(-1)?.model_usage_since_last_result ? results.map((result) => reportOf(result)) : [last];
      return {
        ...last,
        said: messages.length > 0 ? messages.flat() : last.said,
        blocked: last.blocked ?? messages.map(blockedIn).findLast(Boolean),
        costUsd: totalOf(shares.map(({ costUsd }) => costUsd)),
        tokens: totalOf(shares.map(({ tokens }) => tokens)),
        conversation: conversation ?? last.conversation,
        denied: [...denied, ...last.denied],
        trouble: lastEvent.subtype === 'api_retry' ? troubleInRetry(lastEvent) : last.trouble,
      };
    },
  });
}

export const claude: Vendor = { argv, reader };
