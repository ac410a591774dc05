import { type Document, DomHandler } from 'domhandler';
import { Parser } from 'htmlparser2';
import { Refusal } from '../../base/errors.ts';

const MAX_NESTING = 200;
/** Past this, elements that say nothing about a survey's structure are read as their text alone. */
const MAX_PLAIN_ELEMENTS = 200_000;
const STRUCTURAL = /^(?:h[1-6]|table|tr|t[dh]|br|script|style|template)$/;

/** Refuses as soon as it is too deep, because the parser spends time on each open element for every tag. */
class BoundedHandler extends DomHandler {
  readonly #areKept: boolean[] = [];
  #elements = 0;

  override onopentag(name: string, attribs: Record<string, string>): void {
    const isKept =
      ++this.#elements <= MAX_PLAIN_ELEMENTS ||
      STRUCTURAL.test(name) ||
      Boolean(attribs.class || attribs.id || attribs.href);
    if (this.#areKept.push(isKept) > MAX_NESTING)
      throw new Refusal(`Elements are nested more than ${MAX_NESTING} deep.`, {
        next: 'Look for tags that are never closed.',
      });
    if (isKept) super.onopentag(name, attribs);
  }

  override onclosetag(): void {
    if (!this.#areKept.pop()) return;
    const closed = this.tagStack.at(-1);
    // A list that has grown keeps room for 16 more, and its copy does not.
    if (closed) closed.children = closed.children.slice();
    super.onclosetag();
  }
}

export function htmlTreeOf(text: string): Document {
  const handler = new BoundedHandler(undefined, { withStartIndices: true, withEndIndices: true });
  new Parser(handler).end(text);
  return handler.root;
}
