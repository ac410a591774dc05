import { asList, asObject, asText, isObject, type JsonObject, tryParseJson } from '../../base/json.ts';

export interface Feedback {
  /** `failure`, `clarification`, `rejection`, or another tool's word. */
  type: string;
  at?: string;
  solution_id?: string;
  task_id?: string;
  error_type?: string;
  message: string;
  stack_trace?: string;
}

/** What was said of an issue, and how its queue items failed. The newest comes first, and each is told once. */
export function feedbackOn(issue: JsonObject, items: readonly JsonObject[]): Feedback[] {
  const onIssue = asList(issue.feedback).map((entry) => {
    const { type, content, note, created_at, timestamp, at } = asObject(entry);
    return read(content ?? note ?? entry, { type: asText(type) ?? 'note', at: asText(created_at ?? timestamp ?? at) });
  });
  const onItems = items.flatMap(({ failure_history, failure_details, failure_reason, solution_id }) =>
    [...asList(failure_history), ...asList(failure_details ?? failure_reason)].map((detail) =>
      read(detail, { type: 'failure', solution_id: asText(solution_id) }),
    ),
  );
  const isRepeat = (failure: Feedback): boolean =>
    onIssue.some(
      ({ message, solution_id = failure.solution_id }) =>
        message === failure.message && solution_id === failure.solution_id,
    );
  return [...onIssue, ...onItems.filter((failure) => !isRepeat(failure))]
    .filter(({ message }) => message.trim())
    .reverse()
    .sort((a, b) => (b.at ?? '').localeCompare(a.at ?? ''));
}

/** The detail is an object, that object as JSON text, or plain text. */
function read(content: unknown, known: Omit<Feedback, 'message'>): Feedback {
  const detail = typeof content === 'string' ? tryParseJson(content) : content;
  if (!isObject(detail)) return { ...known, message: asText(content) ?? '' };
  return {
    type: known.type,
    at: known.at ?? asText(detail.timestamp),
    solution_id: asText(detail.solution_id) ?? known.solution_id,
    task_id: asText(detail.task_id),
    error_type: asText(detail.error_type),
    message: asText(detail.message) ?? JSON.stringify(detail),
    stack_trace: asText(detail.stack_trace),
  };
}
