// A webhook's URL is its password, so messages name only the variable that holds it.
import { codeOf, Refusal } from '../../base/errors.ts';
import { senderFor } from '../../github/client/fetch.ts';
import { isLoopback } from '../../github/client/hosts.ts';

interface Webhook {
  variable: string;
  url: string;
}

export function webhookIn(variable: string): Webhook {
  const value = process.env[variable]?.trim();
  if (!value)
    throw new Refusal(`${variable} is not set, so there is nowhere to send a reminder.`, {
      next: "Set it to the webhook's URL, or name another variable under nudge.webhook_env in .claude/pathways.yml.",
    });
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(url))) return { variable, url: url.href };
  throw new Refusal(`${variable} must hold an https address. Plain http is taken only on loopback.`, {
    next: 'Correct it, then run the command again.',
  });
}

/** `onNotSent` is called where the message surely did not arrive. After a timeout it may have. */
export async function postToWebhook(
  { variable, url }: Webhook,
  text: string,
  onNotSent: () => Promise<unknown>,
): Promise<void> {
  const send = senderFor(url, process.env);
  const next = `Check the address in ${variable}, then run the command again.`;
  const headers = { 'content-type': 'application/json' };
  const reply = await send(url, { method: 'POST', headers, body: JSON.stringify({ text }), redirect: 'manual' }).catch(
    async (error: Error) => {
      const hasTimedOut = error.name === 'TimeoutError' || error.name === 'AbortError';
      if (!hasTimedOut) await onNotSent();
      throw new Refusal(
        `The webhook did not answer (${hasTimedOut ? 'timed out' : (codeOf(error.cause ?? error) ?? error.name)}).`,
        { next },
      );
    },
  );
  if (reply.status < 300) return;
  await onNotSent();
  throw new Refusal(`The webhook refused the reminder with HTTP ${reply.status}.`, { next });
}
