import { oneLine } from '../../base/text.ts';
import { SEVERITIES, type Severity } from '../smells.ts';
import { kindOfDiagram, statementsOf } from './diagram.ts';

const COLOURS: Record<Severity, { fill: string; stroke: string }> = {
  bad: { fill: '#f5c2c7', stroke: '#842029' },
  warn: { fill: '#ffeeba', stroke: '#856404' },
  good: { fill: '#cfe8d6', stroke: '#0f5132' },
};

/** The text colour is set too, since a dark theme would put light text on these fills. */
export const classDef = (severity: Severity): string =>
  `classDef ${severity} fill:${COLOURS[severity].fill},stroke:${COLOURS[severity].stroke},color:#1c1c1c`;

export const SEVERITY_CLASS_DEFS = SEVERITIES.map(classDef);

/** Makes any text safe between the quotes of a label. Mermaid reads `#35;` as the character of that code. */
export const diagramLabel = (text: string): string =>
  oneLine(text)
    .replace(/[^\p{L}\p{N}\p{M} ·.,'/()?!+=-]/gu, (character) => `#${character.codePointAt(0)};`)
    // Mermaid takes "direction LR" for a statement even between quotes.
    .replace(/(?<=direction) /g, '#32;');

export const canBeColoured = (source: string): boolean =>
  ['flowchart', 'state', 'class', 'er', 'block', 'requirement'].includes(kindOfDiagram(source));

/** A class that is defined and given to no node colours nothing. */
export function coloursNode(source: string, severity: Severity): boolean {
  const statements = statementsOf(source).flatMap(({ text }) => text.split(';').map((part) => part.trim()));
  const hasFill = (statement: string): boolean => statement.toLowerCase().includes(COLOURS[severity].fill);
  const classesWithFill = statements
    .filter(hasFill)
    .flatMap((statement) => /^classDef\s+(\S+)/.exec(statement)?.[1]?.split(',') ?? []);
  const names = new Set([severity, ...classesWithFill]);
  return statements.some(
    (statement) =>
      classesGivenBy(statement).some((name) => names.has(name)) || (/^style\s/.test(statement) && hasFill(statement)),
  );
}

function classesGivenBy(statement: string): string[] {
  const inline = statement.match(/(?<=:::)\w+(?:[,-]\w+)*/g) ?? [];
  const [keyword = '', ...words] = statement.split(/\s+/);
  const assigned = ['class', 'cssClass'].includes(keyword) && words.length > 1 ? words.slice(-1) : [];
  return [...inline, ...assigned].flatMap((list) => list.split(','));
}
