import { asRefusal, isSystemError, messageOf, Refusal } from '../base/errors.ts';
import { oneLine } from '../base/text.ts';
import { readStdin } from '../system/stdin.ts';
import { formatReply, type HookEvent, parseEvent, type Reply } from './protocol.ts';

/** Answers the event on standard input. It never throws: Claude Code would let the call through and tell nobody. */
export async function answerHook(): Promise<string> {
  try {
    const event = parseEvent(await readStdin());
    return formatReply(event.name, await handle(event));
  } catch (error) {
    const cause = error instanceof Refusal || isSystemError(error) ? asRefusal(error).toString() : messageOf(error);
    return formatReply('', { notice: `A Pathways hook failed, so this went ahead unchecked: ${oneLine(cause)}` });
  }
}

// Each handler is loaded when it is needed, since a hook stands between the model and its tool call.
async function handle(event: HookEvent): Promise<Reply> {
  if (event.name === 'PreToolUse' && (event.tool === 'Write' || event.tool === 'Edit')) {
    const refusal = (await import('./guard-store.ts')).guardStore(event);
    return refusal ?? (await import('./guard-documents.ts')).guardDocuments(event);
  }
  if (event.name === 'SessionStart' || event.name === 'Stop') return (await import('./session.ts')).onSession(event);
  if (event.tool === 'Bash' || event.tool === 'PowerShell') return (await import('./watch-gh.ts')).watchGh(event);
  return {};
}
