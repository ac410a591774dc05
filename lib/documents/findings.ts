import type { Diagram } from './diagrams/diagram.ts';

/** Every lint rule, with its severity and what breaks it. The reference in the docs is derived from this. */
export const RULES = {
  'survey-sidebar': ['error', 'There is no `nav.sidebar`.'],
  'survey-fixed-page': ['error', 'There is no `#overview` or no `#cross` page.'],
  'survey-page-id': ['error', 'A page has no id, or one that is used already.'],
  'survey-legend': ['error', 'There is a smell table, and not exactly one `.legend`.'],
  'area-problem-heading': ['error', 'An area has no Problem heading.'],
  'area-problem-diagram': ['error', 'An area has no diagram outside its cards.'],
  'area-smell-table': ['error', 'An area has no table with a Smell column.'],
  'area-proposals-heading': ['error', 'An area has no Proposals heading.'],
  'area-card': ['error', 'An area has no `.proposal` card.'],
  'card-diagram': ['error', 'A card has no diagram.'],
  'card-tradeoffs': ['error', 'A card lacks pros or cons.'],
  'card-badge': ['error', 'A card has no `cheap`, `medium` or `heavy` badge.'],
  'card-closes': ['error', 'A card has no `p.closes`.'],
  'row-severity': ['error', 'A smell row has no class `bad`, `warn` or `good`.'],
  'row-swatch': ['error', 'A smell row has no swatch of its own severity.'],
  'row-id': ['error', "A smell row's first cell is not a `td.pid` with an ID; in an ADR, not a sub-ID of its PID."],
  'row-id-repeated': ['error', 'Two smell rows have one ID.'],
  'closes-undeclared': ['error', 'A Closes line names an ID that its page, or its ADR, does not declare.'],
  'page-unlinked': ['warning', 'The sidebar does not link a page.'],
  'area-recommendation': ['warning', 'An area has several proposals and no Recommended line.'],
  'card-diagram-kind': ['warning', 'A proposal is drawn in another kind of diagram than its problem.'],
  'severity-uncoloured': ['warning', 'A severity in the smell table colours no node, in a kind that can be coloured.'],
  'smell-unclosed': ['warning', 'No proposal closes a `bad` or `warn` smell.'],
  'adr-name': ['error', 'The file is not named `<PID>-<slug>.md`.'],
  'adr-prefix': ['error', 'Prefixes are configured, and this is not one of them.'],
  'adr-front-matter': ['error', 'The front matter is not a YAML mapping, or `files` is not a list of globs.'],
  'adr-problem': ['error', 'There is no `## Problem`.'],
  'adr-proposals': ['error', 'There is no `## Proposals`, or no `###` proposal under it.'],
  'proposal-closes': ['error', 'A proposal has no `**Closes:**` or `**Verdict:**` line.'],
  'adr-smell-table': ['warning', 'There is no table with a Smell column.'],
  'adr-diagram': ['warning', 'The problem or a proposal has no diagram.'],
  'adr-status': ['warning', 'The status is missing or unknown.'],
  'adr-unfilled': ['warning', 'Template text is left unfilled.'],
  'proposal-cost': ['warning', "A proposal's cost is missing, or is not `cheap`, `medium` or `heavy`."],
  'proposal-tradeoffs': ['warning', 'A proposal has no pros and cons.'],
  'diagram-syntax': ['error', 'Mermaid cannot parse a diagram.'],
  'diagram-state-semicolon': ['error', 'A state label holds `;`, which parses but draws junk states.'],
  'diagram-mermaid-10': ['warning', 'A state transition has a second `:`, which Mermaid 10 rejects.'],
  'diagram-newline': ['warning', 'A label holds `\\n` where `<br/>` is meant.'],
  'assessment-part': ['error', 'A part of a ship-readiness comment is missing.'],
  'assessment-value': ['error', 'A confidence level or the recommendation is not one of those allowed.'],
  'assessment-item': ['error', 'A list section holds text that is not a list item, or a Resolved item has no answer.'],
  'assessment-evidence': ['error', 'A Verified line has no `path:line` or URL.'],
  'assessment-evidence-missing': ['warning', 'Evidence points at a file or line that does not exist.'],
  unreadable: ['error', 'The file cannot be read as text, or is past a size limit.'],
} as const;

/** The rules that a survey's text alone cannot break: they compare it with the code, or with its last version. */
const COMPARING_RULES = {
  'survey-evidence-missing': ['warning', 'A survey cites a `path:line` that does not exist.'],
  'row-renumbered': ['warning', 'An edit gives a smell row of a survey another ID. Only the guard sees this.'],
} as const;

export const ALL_RULES = { ...RULES, ...COMPARING_RULES };

/** `diagram-unchecked` is no rule that a document breaks. It warns that the check itself stopped early. */
export type Rule = keyof typeof ALL_RULES | 'diagram-unchecked';

export const severityOf = (rule: Rule): Finding['severity'] =>
  rule === 'diagram-unchecked' ? 'warning' : ALL_RULES[rule][0];

/** A broken rule, placed by offsets into the document's normalised text. */
export interface Fault {
  rule: Rule;
  at: number;
  message: string;
  fix: string;
  /** What the fault is about, where one place can have several of one rule. */
  subject?: string;
  /** Where the part that has the fault begins, if not at `at`. */
  anchor?: number;
}

/** A fault as users get it. */
export interface Finding {
  file: string;
  line: number;
  column: number;
  rule: Rule;
  severity: 'error' | 'warning';
  message: string;
  fix: string;
}

/** What the rules say of a document's structure. Its diagrams are judged apart, since that takes Mermaid. */
export interface Inspection {
  faults: Fault[];
  diagrams: Diagram[];
  /** A survey's smell rows. */
  rows?: { id: string; smell: string; at: number }[];
}

export const fault = (rule: Rule, at: number, message: string, fix: string, subject?: string): Fault => ({
  rule,
  at,
  message,
  fix,
  subject,
});

export const isError = ({ rule }: { rule: Rule }): boolean => severityOf(rule) === 'error';

export const describeFinding = ({ file, line, column, severity, rule, message, fix }: Finding): string =>
  `${file}:${line}:${column} ${severity} ${rule}: ${message}\n  ${fix}`;

/** Those of `items` whose key an earlier one has too. */
export function repeats<T>(items: readonly T[], keyOf: (item: T) => string | undefined): T[] {
  const seen = new Set<string | undefined>();
  return items.filter((item) => keyOf(item) !== undefined && seen.size === seen.add(keyOf(item)).size);
}
