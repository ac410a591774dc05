// A stand-in for the Messages API on loopback. It plays a script, so a test shows wiring and never a model's judgement.
import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';

/** A step that calls a tool. */
export const call = (tool, input) => ({ tool, input });

/** A step that answers with an HTTP error. */
export const refuse = (status, error, headers = {}) => ({ status, error, headers });

export const sendRefusal = (response, { status, error, headers }) =>
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify({ error }));

function plainText(content) {
  if (!Array.isArray(content)) return content ?? '';
  return content.map((block) => block.text ?? plainText(block.content)).join('\n');
}

const blocksOf = (messages, type) =>
  messages.flatMap(({ content }) => (Array.isArray(content) ? content : [])).filter((block) => block.type === type);

/** A request carries its conversation's whole history, so the results so far can be read from it alone. */
function resultsIn(messages, conversation) {
  const answers = new Map(blocksOf(messages, 'tool_result').map((block) => [block.tool_use_id, block]));
  return blocksOf(messages, 'tool_use').map(({ id, name, input }) => {
    const { content, is_error } = answers.get(id) ?? {};
    return { id, conversation, tool: name, input, text: plainText(content), isError: is_error === true };
  });
}

function* streamEvents({ content, stop_reason, ...message }) {
  yield { type: 'message_start', message: { ...message, content: [] } };
  for (const [index, block] of content.entries()) {
    const [empty, delta] =
      block.type === 'tool_use'
        ? [{ input: {} }, { type: 'input_json_delta', partial_json: JSON.stringify(block.input) }]
        : [{ text: '' }, { type: 'text_delta', text: block.text }];
    yield { type: 'content_block_start', index, content_block: { ...block, ...empty } };
    yield { type: 'content_block_delta', index, delta };
    yield { type: 'content_block_stop', index };
  }
  yield { type: 'message_delta', delta: { stop_reason }, usage: message.usage };
  yield { type: 'message_stop' };
}

/**
 * A script is a list of steps, or an object of such lists: `main`, and one for each other conversation under a marker
 * that its system prompt or first message holds. A step is text, a `call`, a list of those for one turn, or a function
 * from the conversation's tool results so far (and the request) to any of them. After its last step a script says "Done."
 * Each conversation plays its script from the start, so several processes or subagents can share one.
 */
export class ScriptedModel {
  /** `{ conversation, text, tools, body }`, where `text` is all that the model was shown. */
  requests = [];
  #results = new Map();
  #failures = [];
  #callCount = 0;
  #scripts;
  #server = http.createServer((request, response) => {
    this.#serve(request, response).catch((error) => {
      if (!request.readableAborted) this.#failures.push(error);
      response.writeHead(400).end();
    });
  });

  static async start(script = []) {
    const model = new ScriptedModel();
    model.#scripts = Array.isArray(script) ? { main: script } : script;
    await once(model.#server.listen(0, '127.0.0.1').unref(), 'listening');
    return model;
  }

  get url() {
    return `http://127.0.0.1:${this.#server.address().port}`;
  }

  /** `{ conversation, tool, input, text, isError }` for each tool call that was answered. */
  get results() {
    return [...this.#results.values()];
  }

  /** Throws what a step threw, so that an assertion in a step fails its test. */
  stop() {
    this.#server.close().closeAllConnections();
    if (this.#failures.length > 0) throw this.#failures[0];
  }

  async #serve(request, response) {
    if (!/^\/v1\/messages(\?|$)/.test(request.url)) return response.writeHead(404).end();
    const body = await json(request);
    const step = await this.#nextStep(body);
    if (step.status) return sendRefusal(response, step);
    const content = [step].flat().map((part) => this.#toBlock(part));
    const message = {
      id: `msg_${this.requests.length}_${this.#callCount}`,
      type: 'message',
      role: 'assistant',
      model: body.model,
      content,
      stop_reason: content.some(({ type }) => type === 'tool_use') ? 'tool_use' : 'end_turn',
      usage: { input_tokens: 10, output_tokens: 10 },
    };
    response.setHeader('content-type', body.stream ? 'text/event-stream' : 'application/json');
    if (!body.stream) return response.end(JSON.stringify(message));
    for (const event of streamEvents(message))
      response.write(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`);
    response.end();
  }

  #nextStep(body) {
    const { system, messages, tools = [] } = body;
    // Claude Code's own errands, such as naming a conversation, come without tools.
    if (tools.length === 0) return 'Done.';
    const shown = [system, ...messages.map(({ content }) => content)].map(plainText);
    const opening = shown.slice(0, 2).join('\n');
    const conversation = Object.keys(this.#scripts).find((key) => key !== 'main' && opening.includes(key)) ?? 'main';
    const request = { conversation, text: shown.join('\n'), tools: tools.map(({ name }) => name), body };
    this.requests.push(request);

    const results = resultsIn(messages, conversation);
    for (const result of results) this.#results.set(result.id, result);
    const step = this.#scripts[conversation]?.[messages.filter(({ role }) => role === 'assistant').length] ?? 'Done.';
    return typeof step === 'function' ? step(results, request) : step;
  }

  #toBlock(part) {
    if (typeof part === 'string') return { type: 'text', text: part };
    return { type: 'tool_use', id: `toolu_${++this.#callCount}`, name: part.tool, input: part.input };
  }
}
