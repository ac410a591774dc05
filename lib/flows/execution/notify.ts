import { asRefusal, Refusal } from '../../base/errors.ts';
import { truncate } from '../../base/text.ts';
import { endOfLog } from '../../system/logs.ts';
import { supervise } from '../../system/supervise.ts';
import { logFile, type Project } from '../project.ts';

export type RunEvent = 'ended' | 'paused' | 'needs-person';

const TIME_LIMIT_MS = 60_000;
const MAX_LENGTH = 3500;

async function send(project: Project, event: RunEvent, text: string): Promise<void> {
  const { notify: line, nudge } = project.settings;
  if (line === 'webhook') {
    const { postToWebhook, webhookIn } = await import('../pull/webhook.ts');
    // Titles are other people's text, and a chat would take these for mentions.
    const inert = text.replace(/<(?=[!@#])/g, '<\u200b').replace(/@(?=everyone|here|channel|all)/g, '@\u200b');
    return postToWebhook(webhookIn(nudge.webhook_env), truncate(inert, MAX_LENGTH), async () => {});
  }
  const log = logFile(project, 'notify');
  const env = { PATHWAYS_EVENT: event, PATHWAYS_MESSAGE: truncate(text, MAX_LENGTH) };
  const { exitCode } = await supervise({
    command: line,
    cwd: project.root,
    log,
    env,
    input: `${text}\n`,
    timeoutMs: TIME_LIMIT_MS,
  });
  if (exitCode !== 0) throw new Refusal(`It exited with ${exitCode}: ${endOfLog(log, 1)}`);
}

/** A notice that cannot be sent is no reason to stop a run. */
export async function notify(project: Project, event: RunEvent, text: string): Promise<void> {
  if (!project.settings.notify) return;
  await send(project, event, text).catch((error) => project.warn(`\`notify\` failed. ${asRefusal(error).message}`));
}
