// An executor of the user's own prints whatever it likes, and may end with one line of JSON.
import { asText, type JsonObject } from '../base/json.ts';
import { asAmount, objectIn, type Reader, type Report } from './adapter.ts';
import { ANSWER_LINES, blockedBy, blockedIn, describeAnswer } from './answer.ts';
import { errorsIn, reportOf } from './claude-result.ts';

interface Answer {
  report: Report;
  lines: string[];
}

function answerIn(object: JsonObject): Answer | undefined {
  if (object.type === 'result' && ['subtype', 'result', 'total_cost_usd'].some((key) => key in object)) {
    const report = reportOf(object);
    const answer = object.structured_output ? describeAnswer(object.structured_output) : [];
    return { report, lines: [...report.said, ...answer, ...errorsIn(object)] };
  }
  const { status, cost_usd, tokens, conversation } = object;
  const hasStatus = status === 'done' || status === 'blocked';
  const figures = { costUsd: asAmount(cost_usd), tokens: asAmount(tokens), conversation: asText(conversation) };
  if (!hasStatus && Object.values(figures).every((value) => value === undefined)) return undefined;
  return {
    report: { said: [], blocked: blockedBy(object), denied: [], ...figures },
    lines: hasStatus ? describeAnswer(object) : [],
  };
}

export function ownReader(): Reader {
  const recent: (string | Answer)[] = [];
  return {
    read(line) {
      const answer = answerIn(objectIn(line));
      if (line.trim() && recent.push(answer ?? line) > ANSWER_LINES) recent.shift();
      return answer?.lines ?? [line];
    },
    flush: () => [],
    report(exitCode) {
      const said = recent.filter((entry) => typeof entry === 'string');
      const report = recent.findLast((entry) => typeof entry !== 'string')?.report ?? { denied: [] };
      const { blocked, trouble }: Partial<Report> = report;
      // One that goes on to succeed has got over its trouble.
      return { ...report, said, blocked: blocked ?? blockedIn(said), trouble: exitCode === 0 ? undefined : trouble };
    },
  };
}
