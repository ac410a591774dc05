// Stand-ins for OpenAI's Responses API and the Gemini API on loopback. Each request takes the script's next step.
import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { sendRefusal } from '../support/model.ts';

/** Every answer counts as 10 tokens in and 10 out. */
const DIALECTS = {
  codex: {
    path: /^\/v1\/responses$/,
    events(step, id) {
      const item = step.tool
        ? { type: 'function_call', call_id: `call_${id}`, name: step.tool, arguments: JSON.stringify(step.input) }
        : { type: 'message', id: `msg_${id}`, role: 'assistant', content: [{ type: 'output_text', text: step }] };
      const usage = { input_tokens: 10, output_tokens: 10, total_tokens: 20 };
      return [
        { type: 'response.created', response: { id: `resp_${id}` } },
        { type: 'response.output_item.done', item },
        { type: 'response.completed', response: { id: `resp_${id}`, usage } },
      ];
    },
  },
  gemini: {
    path: /:streamGenerateContent/,
    events(step) {
      // Text comes in pieces, as a real model's does.
      const parts = step.tool
        ? [{ functionCall: { name: step.tool, args: step.input } }]
        : step.match(/.{1,5}/gs).map((text) => ({ text }));
      const usageMetadata = { promptTokenCount: 10, candidatesTokenCount: 10, totalTokenCount: 20 };
      return parts.map((part, index) => {
        const candidate = { content: { role: 'model', parts: [part] } };
        if (index < parts.length - 1) return { candidates: [candidate] };
        return { candidates: [{ ...candidate, finishReason: 'STOP' }], usageMetadata };
      });
    },
  },
};

/** A step is text, a `call` or a `refuse`. A refusal repeats until `play` is called again, and an empty script says "Done." */
export async function startModel(vendor) {
  const { path, events } = DIALECTS[vendor];
  const requests = [];
  let steps = [];
  const server = http.createServer(async (request, response) => {
    if (!path.test(request.url)) return response.writeHead(404).end();
    const body = await json(request);
    requests.push({ url: request.url, body, text: JSON.stringify(body) });
    if (steps[0]?.status) return sendRefusal(response, steps[0]);
    response.setHeader('content-type', 'text/event-stream');
    for (const event of events(steps.shift() ?? 'Done.', requests.length))
      response.write(`data: ${JSON.stringify(event)}\n\n`);
    return response.end();
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    play(script) {
      steps = [...script];
    },
    stop: () => server.close().closeAllConnections(),
  };
}
