// The object that ends Claude Code's output, which an executor of the user's own may pass on too.
import { asNumber, asObject, asObjects, asText, asTexts, isObject, type JsonObject } from '../base/json.ts';
import { asAmount, type Report, totalOf } from './adapter.ts';
import { blockedBy, blockedIn } from './answer.ts';
import { kindBySigns, kindByStatus, type Signs, type Trouble } from './trouble.ts';
import { describeError, linesOf, subjectOf } from './wording.ts';

const SIGNS: Signs = [
  ['credit', /credit balance|billing_error/i],
  ['limit', /usage_limit_reached|hit your .*limit|usage limit reached/i],
  ['signed-out', /no_credential|authentication_(?:error|failed)|run \/login|invalid api key/i],
];
const NETWORK = /connect|timed? ?out|network|socket|overloaded|server_error/i;

/** `hints` has what earlier events said about the last error. */
export function reportOf(result: JsonObject, hints: { error?: string; resetAt?: number } = {}): Report {
  const said = result.is_error || result.structured_output ? [] : linesOf(result.result);
  return {
    said,
    blocked: blockedBy(result.structured_output) ?? blockedIn(said),
    ...spendingIn(result),
    conversation: result.num_turns === 0 ? undefined : asText(result.session_id),
    denied: asObjects(result.permission_denials).map(({ tool_name, tool_input }) => subjectOf(tool_name, tool_input)),
    isOverBudget: result.subtype === 'error_max_budget_usd' || undefined,
    trouble: troubleIn(result, hints),
  };
}

export const errorsIn = (result: JsonObject): string[] =>
  result.is_error ? asTexts(result.errors ?? result.result).map(describeError) : [];

/** After a resume, `total_cost_usd` includes what the earlier starts cost. */
function spendingIn(result: JsonObject): Pick<Report, 'costUsd' | 'tokens'> {
  const { model_usage_since_last_result: own, total_cost_usd, usage } = result;
  if (isObject(own)) {
    const models = Object.values(own).map(asObject);
    const counts = ['inputTokens', 'outputTokens', 'cacheReadInputTokens', 'cacheCreationInputTokens'];
    return {
      costUsd: models.length > 0 ? totalOf(models.map(({ costUSD }) => costUSD)) : 0,
      tokens: totalOf(models.flatMap((model) => counts.map((key) => model[key]))) ?? 0,
    };
  }
  const counts = ['input_tokens', 'output_tokens', 'cache_read_input_tokens', 'cache_creation_input_tokens'];
  return { costUsd: asAmount(total_cost_usd), tokens: totalOf(counts.map((key) => asObject(usage)[key])) };
}

function troubleIn(result: JsonObject, hints: { error?: string; resetAt?: number }): Trouble | undefined {
  // Only after an error of the API is `result` the program's own text, and not the model's.
  if (!result.is_error || (result.terminal_reason ?? 'api_error') !== 'api_error') return undefined;
  const message = asText(result.result) ?? 'The request failed.';
  const error = asTexts([message, result.api_error, result.api_error_type, hints.error]).join('\n');
  const status = asNumber(result.api_error_status);
  const kind =
    kindBySigns(SIGNS, error) ??
    (status === 429 && hints.resetAt ? 'limit' : kindByStatus(status)) ??
    (status === undefined && NETWORK.test(error) ? 'rate' : undefined);
  return kind && { kind, message, ...(kind === 'limit' && hints.resetAt && { resetAt: hints.resetAt }) };
}
