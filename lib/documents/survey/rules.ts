import { unique } from '../../base/collections.ts';
import { kindOfDiagram } from '../diagrams/diagram.ts';
import { canBeColoured, classDef, coloursNode } from '../diagrams/drawing.ts';
import { type Fault, fault, type Inspection, repeats } from '../findings.ts';
import { type Element, elementsIn, hasClass, isHeading, offsetOf, textOf } from '../html.ts';
import { headingKey } from '../markdown.ts';
import { closedIds, closesFix, SEVERITIES } from '../smells.ts';
import { type Card, FIXED_PAGES, type Page, type Row, type Survey } from './parse.ts';

type Checks = (Fault | false | undefined)[];

export function inspectSurvey(survey: Survey): Inspection {
  const rows = survey.smellTables.flatMap((table) => table.rows);
  const declared = rows.flatMap(({ id }) => id ?? []);
  const checks: Checks = [
    ...frameChecks(survey),
    ...rows.flatMap(rowChecks),
    ...repeats(rows, ({ id }) => id).map(({ element, id }) =>
      fault(
        'row-id-repeated',
        offsetOf(element),
        `The row ID ${id} is used already.`,
        'Give this row the next free number; IDs are only ever appended.',
        id,
      ),
    ),
    ...survey.areas.flatMap((area) => [...areaChecks(area), ...cardsChecks(area), ...colourChecks(area)]),
    ...survey.pages.flatMap((page) => closesChecks(page, declared)),
  ];
  return {
    faults: checks.filter((check) => !!check),
    diagrams: survey.diagrams,
    rows: rows.flatMap(({ id, smell, element }) => (id ? { id, smell, at: offsetOf(element) } : [])),
  };
}

function frameChecks({ elements, sidebar, pages, smellTables }: Survey): Checks {
  const linked = new Set((sidebar ? elementsIn(sidebar) : []).map(({ attribs }) => attribs.href?.trim()));
  const legends = elements.filter((element) => hasClass(element, 'legend'));
  const [firstTable] = smellTables;
  return [
    !sidebar &&
      fault('survey-sidebar', 0, 'The survey has no sidebar.', 'Add <nav class="sidebar"> with a link to each page.'),
    ...FIXED_PAGES.filter((id) => !elements.some(({ attribs }) => attribs.id === id)).map((id) =>
      fault('survey-fixed-page', 0, `The survey has no #${id} page.`, `Add <section class="page" id="${id}">.`, id),
    ),
    ...pages
      .filter(({ id }) => !id)
      .map(({ element }) =>
        fault('survey-page-id', offsetOf(element), 'A page has no id.', 'Give it one, and link it from the sidebar.'),
      ),
    ...repeats(pages, ({ id }) => id || undefined).map(({ element, id }) =>
      fault(
        'survey-page-id',
        offsetOf(element),
        `The page id "${id}" is used already.`,
        'Give this page an id of its own.',
        id,
      ),
    ),
    firstTable &&
      legends.length === 0 &&
      fault(
        'survey-legend',
        offsetOf(firstTable.element),
        'The survey has a smell table and no legend.',
        'Add one <div class="legend"> with the three colours to #overview.',
        'none',
      ),
    ...legends
      .slice(firstTable ? 1 : legends.length)
      .map((legend) =>
        fault(
          'survey-legend',
          offsetOf(legend),
          'The survey has more than one legend.',
          'Keep only the one in #overview.',
          'extra',
        ),
      ),
    ...pages
      .filter(
        ({ id }) =>
          sidebar && id && !linked.has(`#${id}`) && !linked.has(`#${encodeURIComponent(id.replace(/\p{Cs}/gu, ''))}`),
      )
      .map(({ element, id }) =>
        fault(
          'page-unlinked',
          offsetOf(element),
          `The sidebar does not link #${id}.`,
          `Add <a href="#${id}"> to it.`,
          id,
        ),
      ),
  ];
}

function rowChecks({ element, id, severity }: Row): Checks {
  const at = offsetOf(element);
  const name = id ? `Row ${id}` : 'A smell row';
  const swatches = elementsIn(element).filter((inner) => hasClass(inner, 'swatch'));
  const hasSwatch = swatches.some((swatch) => !severity || hasClass(swatch, severity));
  return [
    !id &&
      fault(
        'row-id',
        at,
        'A smell row does not start with an ID cell.',
        'Make its first cell <td class="pid">AREA-1</td>, with the ID in capitals.',
      ),
    !severity && fault('row-severity', at, `${name} has no severity.`, 'Give the <tr> the class bad, warn or good.'),
    !hasSwatch &&
      fault(
        'row-swatch',
        at,
        `${name} has no swatch of its severity.`,
        `Put <span class="swatch ${severity ?? 'bad'}"></span> in its State cell, to match the row's class.`,
      ),
  ];
}

const startsWithWord = (element: Element, word: RegExp): boolean => word.test(headingKey(textOf(element)));

function areaChecks({ id, element, elements, problemDiagrams, smellTables, cards }: Page): Checks {
  const at = offsetOf(element);
  const titleHeading = elements.find(({ name }) => name === 'h1' || name === 'h2');
  const hasHeading = (word: RegExp): boolean =>
    elements.some(
      (inner) =>
        isHeading(inner) && startsWithWord(inner, inner === titleHeading ? new RegExp(`${word.source}$`) : word),
    );
  const recommends = (): boolean =>
    elementsIn(element).some((inner) => startsWithWord(inner, /^recommend(?:ed|ation)\b/));
  return [
    !hasHeading(/^(?:the )?problems?\b/) &&
      fault(
        'area-problem-heading',
        at,
        `Area #${id} has no Problem heading.`,
        'Start its <div class="problem"> with <h3>Problem</h3>.',
      ),
    problemDiagrams.length === 0 &&
      fault(
        'area-problem-diagram',
        at,
        `Area #${id} has no diagram of the problem.`,
        `Draw today's shape in a <pre class="mermaid"> under the Problem heading.`,
      ),
    smellTables.length === 0 &&
      fault(
        'area-smell-table',
        at,
        `Area #${id} has no smell table.`,
        'Add a table with the columns ID, State and Smell under the Problem heading.',
      ),
    !hasHeading(/^proposals?\b/) &&
      fault(
        'area-proposals-heading',
        at,
        `Area #${id} has no Proposals heading.`,
        'Start its <div class="proposals"> with <h3>Proposals</h3>.',
      ),
    cards.length === 0 &&
      fault(
        'area-card',
        at,
        `Area #${id} has no proposal.`,
        'Add a <div class="proposal"> under the Proposals heading.',
      ),
    cards.length > 1 &&
      !recommends() &&
      fault(
        'area-recommendation',
        at,
        `Area #${id} has ${cards.length} proposals and recommends none.`,
        'End its proposals with <p>Recommended: …, because …</p>.',
      ),
  ];
}

function cardsChecks(area: Page): Checks {
  const problemKinds = unique(area.problemDiagrams.map(({ source }) => kindOfDiagram(source)));
  return area.cards.flatMap((card) => cardChecks(card, area, problemKinds));
}

function cardChecks(
  { element, elements, title, cost, diagrams, closes }: Card,
  area: Page,
  problemKinds: string[],
): Checks {
  const at = offsetOf(element);
  const name = `Proposal ${title ? `"${title}" ` : ''}in #${area.id}`;
  const lacking = ['pros', 'cons'].filter(
    (side) => !elements.some((inner) => hasClass(inner, side) || startsWithWord(inner, new RegExp(`^${side}\\b`))),
  );
  const [drawn] = diagrams;
  const isOtherKind =
    problemKinds.length > 0 && !diagrams.some(({ source }) => problemKinds.includes(kindOfDiagram(source)));
  return [
    !drawn &&
      fault('card-diagram', at, `${name} has no diagram.`, 'Draw the proposed shape in a <pre class="mermaid">.'),
    ...lacking.map((side) =>
      fault(
        'card-tradeoffs',
        at,
        `${name} has no ${side}.`,
        `Add <div><h5>${side}</h5>…</div> to its <div class="tradeoffs">.`,
        side,
      ),
    ),
    !cost &&
      fault(
        'card-badge',
        at,
        `${name} has no cost badge.`,
        'Add <span class="badge cheap">cheap</span> to its heading, or medium, or heavy.',
      ),
    closes.length === 0 &&
      fault(
        'card-closes',
        at,
        `${name} does not say what it closes.`,
        'End it with <p class="closes">Closes: and the row IDs</p>, or with a Verdict: there instead.',
      ),
    drawn &&
      isOtherKind &&
      fault(
        'card-diagram-kind',
        drawn.start,
        `${name} is drawn as ${kindOfDiagram(drawn.source)}, and its problem as ${problemKinds[0]}.`,
        'Use one kind for both, so that a reader can see what changes.',
      ),
  ];
}

function colourChecks({ id, rows, problemDiagrams, cards }: Page): Checks {
  const colourable = problemDiagrams.find(({ source }) => canBeColoured(source));
  if (!colourable) return [];
  return SEVERITIES.filter((severity) => rows.some((row) => row.severity === severity)).map((severity) => {
    // Green is what a proposal makes safe, so that is where it shows.
    const diagrams =
      severity === 'good' ? [...problemDiagrams, ...cards.flatMap((card) => card.diagrams)] : problemDiagrams;
    const isShown = diagrams.some(({ source }) => coloursNode(source, severity));
    return (
      !isShown &&
      fault(
        'severity-uncoloured',
        colourable.start,
        `Area #${id} has a ${severity} smell, and no node in its diagram shows it.`,
        `Mark the node with :::${severity} and add: ${classDef(severity)}`,
        severity,
      )
    );
  });
}

function closesChecks({ id: pageId, rows, cards }: Page, declared: readonly string[]): Checks {
  const own = rows.flatMap(({ id }) => id ?? []);
  const isOwn = new Set(own);
  const mentions = cards
    .flatMap(({ closes }) => closes)
    .flatMap((line) => closedIds(textOf(line), declared).map((id) => ({ id, line })));
  const isClosed = new Set(mentions.map(({ id }) => id));
  return [
    ...mentions
      .filter(({ id }) => !isOwn.has(id))
      .map(({ id, line }) =>
        fault(
          'closes-undeclared',
          offsetOf(line),
          `Closes names ${id}, which #${pageId} does not declare.`,
          closesFix(own),
          id,
        ),
      ),
    ...rows
      .filter(({ id, severity }) => cards.length > 0 && id && severity !== 'good' && !isClosed.has(id))
      .map(({ element, id }) =>
        fault(
          'smell-unclosed',
          offsetOf(element),
          `No proposal closes ${id}.`,
          'Add it to the Closes line of a proposal that mends it.',
          id,
        ),
      ),
  ];
}
