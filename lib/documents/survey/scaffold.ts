import { Refusal } from '../../base/errors.ts';
import { escapeHtml, fillTemplate, oneLine, sameButForCase, splice } from '../../base/text.ts';
import { diagramLabel } from '../diagrams/drawing.ts';
import { elementsIn, offsetOf } from '../html.ts';
import { slugify } from '../names/slug.ts';
import { FIXED_PAGES, parseSurvey, type Survey } from './parse.ts';

interface Templates {
  page: string;
  area: string;
}

interface NewArea {
  id: string;
  title: string;
  /** What its row IDs start with. */
  row: string;
}

/** Reads "Cold boot" or "boot=Cold boot". Areas that the survey has already are left out. */
export function planAreas(names: readonly string[], survey?: Survey): NewArea[] {
  const pages = survey?.pages.map(({ id, title }) => ({ id, title })) ?? [];
  const rows = new Set(survey?.areas.flatMap((area) => area.rows).map(({ id }) => id?.replace(/-\d+$/, '')));
  return names.flatMap((name) => {
    const [, typedId, typedTitle = name] = /^([\w-]+)=(.+)$/s.exec(name) ?? [];
    const title = oneLine(typedTitle).replace(/^[a-z](?=[a-z -]*$)/, (letter) => letter.toUpperCase());
    const stem = slugify(typedId ?? title, 'area');
    if (!title || FIXED_PAGES.includes(stem)) {
      throw new Refusal(`"${name}" cannot name an area.`, {
        next: 'Use a few words other than overview and cross, which every survey has.',
      });
    }
    if (pages.some((page) => sameButForCase(page.title, title) || (page.id === stem && stem !== 'area'))) return [];
    const id = firstFree(stem, '-', (candidate) => pages.some((page) => page.id === candidate));
    const row = firstFree(/[a-z][a-z0-9]*/.exec(id)?.[0].toUpperCase() ?? 'AREA', '_', (candidate) =>
      rows.has(candidate),
    );
    pages.push({ id, title });
    rows.add(row);
    return [{ id, title, row }];
  });
}

function firstFree(stem: string, separator: string, isTaken: (name: string) => boolean): string {
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}${separator}${number}`;
  return name;
}

const linkTo = ({ id, title }: NewArea): string => `<a href="#${id}">${escapeHtml(title)}</a>`;

const pageFor = (area: NewArea, templates: Templates): string =>
  fillTemplate(templates.area, { ...area, title: escapeHtml(area.title) }).trimEnd();

export function newSurvey(project: string, areas: readonly NewArea[], templates: Templates): string {
  return fillTemplate(templates.page, {
    project: escapeHtml(project),
    links: areas.map((area) => `  ${linkTo(area)}`).join('\n'),
    areas: areas.map((area) => pageFor(area, templates)).join('\n\n'),
    nodes: areas.map(({ title }, index) => `  area${index + 1}["${diagramLabel(title)}"]`).join('\n'),
  });
}

/** Puts the new pages and their links before those of #cross, and changes nothing else. */
export function withAreas(text: string, areas: readonly NewArea[], templates: Templates): string {
  const { pages, sidebar } = parseSurvey(text);
  const crossPage = pages.find(({ id }) => id === 'cross')?.element;
  const crossLink = sidebar && elementsIn(sidebar).find(({ attribs }) => attribs.href === '#cross');
  if (!crossPage || !crossLink) {
    throw new Refusal(
      'The survey has no #cross page with a link in the sidebar, so there is no place to add an area.',
      { next: 'See what it lacks with: pathways lint <file>' },
    );
  }
  const before = (at: number, inserted: string[]) => ({ start: at, end: at, text: inserted.join('') });
  const listItem =
    crossLink.parent && 'name' in crossLink.parent && crossLink.parent.name === 'li' ? crossLink.parent : undefined;
  return splice(text, [
    before(
      offsetOf(listItem ?? crossLink),
      areas.map((area) => `${listItem ? `<li>${linkTo(area)}</li>` : linkTo(area)}\n  `),
    ),
    before(
      offsetOf(crossPage),
      areas.map((area) => `${pageFor(area, templates)}\n\n`),
    ),
  ]);
}
