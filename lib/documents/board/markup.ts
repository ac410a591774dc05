import { escapeHtml } from '../../base/text.ts';

/** HTML that is safe to send. Whatever else goes into a page is text, and is escaped. */
class Markup {
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  toString(): string {
    return this.#source;
  }
}

export type { Markup };

/** `false` and `undefined` show nothing, so that `condition && html`…`` can stand in a template. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return '';
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  return content instanceof Markup ? content.toString() : escapeHtml(String(content));
}

/** Attribute values must stand in double quotes. A line break and its indent shrink to the break. */
export const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.map((part, index) => part.replace(/\n +/g, '\n') + sourceOf(contents[index])).join(''));

/** For our own script and styles only. */
export const trusted = (source: string): Markup => new Markup(source);
