// Rewrites the parts of an area that have a meaning in an ADR, and leaves all other HTML to a general converter.

import {
  type AnyNode,
  cellsOf,
  type Element,
  elementsIn,
  hasClass,
  isElement,
  isHeading,
  offsetOf,
  rowsOf,
  textOf,
} from '../html.ts';
import { headingKey } from '../markdown.ts';
import { COSTS, SEVERITIES, type Severity } from '../smells.ts';
import { BLOCKS, type Content, type Hast, onOneLine, tag, text, toMarkdownText, verbatim } from './convert.ts';
import { type Card, diagramSource, isDiagram, isPage, type Page } from './parse.ts';

const EMOJI: Record<Severity, string> = { bad: '🔴', warn: '🟡', good: '🟢' };

/** The area as `## Problem` and `## Proposals`, still with its row IDs. `source` is the text that it was parsed from. */
export function areaAsMarkdown(area: Page, source: string): string {
  return toMarkdownText([tag('h2', [text('Problem')]), ...new Converter(area, source).children(area.element)]);
}

class Converter {
  readonly #area: Page;
  readonly #source: string;
  /** Elements whose conversion is settled by their role in the area. */
  readonly #roles = new Map<Element, () => Content[]>();
  #headingDepth = (_heading: Element): number => 3;

  constructor(area: Page, source: string) {
    this.#area = area;
    this.#source = source;
    this.#castHeadings();
    for (const [index, card] of area.cards.entries()) this.#castCard(card, index);
    for (const { idCell, id } of area.rows) if (idCell && id) this.#roles.set(idCell, () => [tag('td', [text(id)])]);
  }

  children(element: Element): Content[] {
    return element.children.flatMap((node) => this.#convert(node));
  }

  #castHeadings(): void {
    const headings = this.#area.elements.filter(isHeading);
    const title = headings.find(({ name }) => name === 'h1' || name === 'h2');
    const named = (word: RegExp): Element | undefined =>
      headings.find((heading) => heading !== title && word.test(headingKey(textOf(heading)))) ??
      headings.find((heading) => word.test(headingKey(textOf(heading))));
    const [problem, proposals] = [named(/^(?:the )?problems?\b/), named(/^proposals?\b/)];
    // Any words beyond the fixed one are the author's, and stay as a line of their own.
    const rest = (heading: Element): Content[] =>
      /^\w+$/.test(textOf(heading)) ? [] : [tag('p', [tag('strong', this.children(heading))])];
    if (title) this.#roles.set(title, () => []);
    if (problem) this.#roles.set(problem, () => rest(problem));
    if (proposals) this.#roles.set(proposals, () => [tag('h2', [text('Proposals')]), ...rest(proposals)]);

    const endOfCards = this.#area.cards.at(-1)?.element.endIndex ?? 0;
    this.#headingDepth = (heading) => {
      const level = Number(heading.name[1]);
      if (!proposals || offsetOf(heading) < offsetOf(proposals)) return Math.max(3, level);
      // Under Proposals, a third-level heading would be taken for a proposal.
      return offsetOf(heading) > endOfCards && heading.name <= proposals.name ? 2 : Math.max(4, level);
    };
  }

  #castCard({ element, elements, cost, closes }: Card, index: number): void {
    const heading = elements.find((inner) => isHeading(inner) && !/^(?:pros|cons)$/i.test(textOf(inner)));
    const badge = elements.find((inner) => hasClass(inner, 'badge') && COSTS.some((known) => hasClass(inner, known)));
    const letter = index < 26 ? String.fromCharCode(65 + index) : String(index + 1);
    if (heading) this.#roles.set(heading, () => []);
    if (badge && textOf(badge).toLowerCase() === cost) this.#roles.set(badge, () => []);
    this.#roles.set(element, () => {
      const words = heading ? this.children(heading) : [];
      const lead = /^proposal\b/i.test(heading ? textOf(heading) : '')
        ? []
        : [text(`Proposal ${letter}${heading ? ' — ' : ''}`)];
      return [
        tag('h3', [...lead, ...words, text(' '), tag('code', [text(`[${cost}]`)])]),
        tag('div', this.children(element)),
      ];
    });
    for (const line of closes)
      this.#roles.set(line, () => [this.#labelled(line, /^verdict/i.test(textOf(line)) ? 'Verdict' : 'Closes')]);
    for (const block of elements.filter((inner) => hasClass(inner, 'tradeoffs')))
      this.#roles.set(block, () => this.#tradeoffs(block));
  }

  #convert(node: AnyNode): Content[] {
    if (node.nodeType === 3) return [text(node.data)];
    if (!isElement(node) || isPage(node)) return [];
    const role = this.#roles.get(node);
    if (role) return role();
    if (isDiagram(node))
      return [
        tag('pre', [tag('code', [text(diagramSource(node).replace(/^\n+/, ''))], { className: ['language-mermaid'] })]),
      ];
    if (isHeading(node)) return [tag(`h${this.#headingDepth(node)}`, this.children(node))];
    if (hasClass(node, 'swatch'))
      return [
        ...SEVERITIES.filter((name) => hasClass(node, name)).map((name) => text(`${EMOJI[name]} `)),
        ...this.children(node),
      ];
    if (hasClass(node, 'callout')) return [tag('blockquote', this.children(node))];
    if (node.name === 'p' && /^recommended\s*:/i.test(textOf(node))) return [this.#labelled(node, 'Recommended')];
    // A link to another page of the survey would lead nowhere from the ADR.
    if (node.name === 'a' && node.attribs.href?.startsWith('#'))
      return [...this.children(node), text(` (${node.attribs.href} in the survey)`)];
    if (node.name === 'table') return this.#table(node);
    if (node.name === 'svg' || node.name === 'math' || node.name === 'sub' || node.name === 'sup')
      return [this.#verbatim(node)];
    const { class: classes, ...attributes } = node.attribs;
    const numbers = {
      start: Number(attributes.start) || undefined,
      colSpan: Number(attributes.colspan) || undefined,
      rowSpan: Number(attributes.rowspan) || undefined,
    };
    return [
      tag(node.name, this.children(node), {
        ...attributes,
        ...numbers,
        checked: 'checked' in attributes,
        className: classes?.split(/\s+/),
      }),
    ];
  }

  /** For what Markdown has no form for. A blank line would end the HTML block. */
  #verbatim(element: Element): Hast {
    return verbatim(this.#source.slice(offsetOf(element), (element.endIndex ?? 0) + 1).replace(/\n\s*/g, '\n'));
  }

  /** `Closes: …` becomes `**Closes:** …`, however the label was marked up. */
  #labelled(line: Element, label: string): Hast {
    let toDrop = new RegExp(`^${label}\\s*:?`, 'i').exec(textOf(line))?.[0].replace(/\s/g, '').length ?? 0;
    const dropLabel = (nodes: Content[]): Content[] =>
      nodes.flatMap((node): Content[] => {
        if (toDrop === 0) return [node];
        if (node.type === 'element')
          return [{ ...node, children: dropLabel(node.children) }].filter(({ children }) => children.length > 0);
        const rest = node.value.replace(/\s*\S/g, (part) => (toDrop > 0 && toDrop-- ? '' : part));
        return rest.trim() ? [text(rest)] : [];
      });
    return tag('p', [tag('strong', [text(`${label}:`)]), text(' '), ...dropLabel(this.children(line))]);
  }

  #table(table: Element): Content[] {
    const isSmellTable = this.#area.smellTables.some(({ element }) => element === table);
    const holdsBlocks = elementsIn(table).some(({ name }) => name === 'table' || name === 'pre');
    if (holdsBlocks && !isSmellTable) return [tag('div', [this.#verbatim(table)])];
    const caption = table.children.filter(isElement).filter(({ name }) => name === 'caption');
    const rows = rowsOf(table).map((row, index) => {
      const cells = cellsOf(row)
        .flatMap((cell) => this.#convert(cell))
        .filter((cell) => cell.type === 'element');
      const smell = this.#area.rows.find(({ element }) => element === row);
      // An ID cell holds the ID alone, so a swatch that stood there moves to the next cell.
      const lostSwatch =
        smell?.severity && smell.idCell && elementsIn(smell.idCell).some((inner) => hasClass(inner, 'swatch'));
      if (lostSwatch && smell.severity) cells[1]?.children.unshift(text(`${EMOJI[smell.severity]} `));
      return tag(
        'tr',
        cells.map((cell) => ({
          ...cell,
          tagName: index === 0 && isSmellTable ? 'th' : cell.tagName,
          children: onOneLine(cell.children),
        })),
      );
    });
    return [...caption.map((element) => tag('p', this.children(element))), tag('table', rows)];
  }

  /** A table where each side is a heading over plain points. Anything richer stays as it is, under its headings. */
  #tradeoffs(block: Element): Content[] {
    const parts = (element: Element): AnyNode[] => element.children.filter((node) => isElement(node) || textOf(node));
    const columns = parts(block).map((side) => {
      const [heading, ...body] = isElement(side) ? parts(side) : [];
      if (!isElement(side) || !heading || !isElement(heading) || !isHeading(heading)) return undefined;
      const [list] = body;
      const points =
        body.length === 1 && list && isElement(list) && list.name === 'ul' ? parts(list).filter(isElement) : undefined;
      const inner = points
        ? points.flatMap((point) => elementsIn(point))
        : elementsIn(side).filter((element) => element !== heading);
      if (inner.some(({ name }) => BLOCKS.includes(name))) return undefined;
      const cells = points?.map((point) => this.children(point)) ?? [
        side.children.filter((node) => node !== heading).flatMap((node) => this.#convert(node)),
      ];
      return { title: textOf(heading).replace(/^./, (letter) => letter.toUpperCase()), cells };
    });
    const plain = columns.filter((column) => column !== undefined);
    if (plain.length === 0 || plain.length < columns.length) return [tag('div', this.children(block))];
    const height = Math.max(...plain.map(({ cells }) => cells.length));
    const rows = Array.from({ length: height }, (_, row) =>
      tag(
        'tr',
        plain.map(({ cells }) => tag('td', onOneLine(cells[row] ?? []))),
      ),
    );
    return [
      tag('table', [
        tag(
          'tr',
          plain.map(({ title }) => tag('th', [text(title)])),
        ),
        ...rows,
      ]),
    ];
  }
}
