import { escapeRegExp, listWords, truncate } from '../../base/text.ts';
import { type Fault, fault, type Inspection, repeats } from '../findings.ts';
import { endOf, findAll, headingKey, plainText, type Section, startOf } from '../markdown.ts';
import { baseName, formatPid, parseAdrName } from '../names/pid.ts';
import { COSTS, closedIds, closesFix } from '../smells.ts';
import { type Adr, columnsOf, diagramsIn, labelledLines, STATUSES } from './parse.ts';

type Checks = (Fault | false | undefined)[];

/** How our templates mark what is still to be written. */
export const UNFILLED = /\bTODO:[^\n]*|\{\{\w+\}\}|^(?:…|\.\.\.|TBD|TODO)$/;

/** `tray-42.md` counts for the prefix TRAY, and `api-design.md` does not for API. */
export const hasConfiguredPrefix = (file: string, prefixes: readonly string[]): boolean =>
  prefixes.some(
    (prefix) =>
      new RegExp(`^${prefix}[-_ .]`).test(baseName(file)) ||
      new RegExp(`^${prefix}[-_ ]?\\d`, 'i').test(baseName(file)),
  );

export const hasOurStructure = (adr: Adr): boolean => adr.proposalsSection !== undefined && adr.smellTables.length > 0;

export function inspectAdr(adr: Adr, text: string, file: string, prefixes: readonly string[]): Inspection {
  const declared = adr.smellTables.flat().map(({ id }) => id);
  const isDeclared = new Set(declared);
  const checks: Checks = [
    ...nameChecks(file, prefixes),
    ...headerChecks(adr),
    ...sectionChecks(adr, text),
    ...rowChecks(adr, file),
    ...adr.proposals.flatMap((proposal) => proposalChecks(proposal, declared, isDeclared, text)),
    ...findAll(adr.nodes, 'text').map((node) => {
      const left = UNFILLED.exec(node.value.trim())?.[0];
      return left
        ? fault(
            'adr-unfilled',
            startOf(node) + Math.max(0, text.slice(startOf(node), endOf(node)).indexOf(left.slice(0, 4))),
            `"${truncate(left, 50)}" is still template text.`,
            'Write that part, or remove it.',
          )
        : undefined;
    }),
  ];
  return { faults: checks.filter((check) => !!check), diagrams: diagramsIn(adr.nodes, text) };
}

function nameChecks(file: string, prefixes: readonly string[]): Checks {
  const name = parseAdrName(file);
  if (!name) {
    const example = `${prefixes[0] ?? 'TRAY'}-42-fix-auth-race.md`;
    return [
      fault(
        'adr-name',
        0,
        `${baseName(file)} is not named <PID>-<slug>.md.`,
        `Name it like ${example}; \`pathways pid <PID>\` prints an issue's ADR path.`,
      ),
    ];
  }
  const isKnown = prefixes.length === 0 || prefixes.includes(name.prefix);
  return [
    !isKnown &&
      fault(
        'adr-prefix',
        0,
        `The prefix ${name.prefix} is not configured.`,
        `Use ${listWords(prefixes, 'or')}, or add it under prefixes in .claude/pathways.yml.`,
      ),
  ];
}

function headerChecks({ frontMatter, header, status, statusText, files }: Adr): Checks {
  const listed = frontMatter.data.files;
  const problem =
    frontMatter.problem ??
    (listed != null && files.length !== [listed].flat().length ? '`files` is not a list of globs.' : undefined);
  const at = header.find(({ label }) => label === 'status')?.start ?? 0;
  return [
    problem
      ? fault('adr-front-matter', 0, problem, 'Write it as YAML, with quotes around each glob: files: ["src/auth/**"]')
      : undefined,
    !status &&
      fault(
        'adr-status',
        at,
        statusText ? `The status "${truncate(statusText, 40)}" is unknown.` : 'The ADR has no status.',
        `Write **Status:** and one of ${listWords(STATUSES, 'or')} under the title.`,
      ),
  ];
}

function sectionChecks({ problem, proposalsSection, proposals, smellTables }: Adr, text: string): Checks {
  return [
    !problem &&
      fault(
        'adr-problem',
        0,
        'The ADR has no "## Problem" section.',
        'Add it, with prose, a diagram and the smell table.',
      ),
    !proposalsSection &&
      fault(
        'adr-proposals',
        0,
        'The ADR has no "## Proposals" section.',
        'Add it, with a "### Proposal A — Title `[cheap]`" under it.',
      ),
    proposalsSection &&
      proposals.length === 0 &&
      fault(
        'adr-proposals',
        proposalsSection.start,
        'There is no proposal under "## Proposals".',
        'Add a "### Proposal A — Title `[cheap]`".',
      ),
    smellTables.length === 0 &&
      fault(
        'adr-smell-table',
        problem?.start ?? 0,
        'The ADR has no smell table.',
        'Add | ID | State | Smell | under "## Problem", with a row for each smell.',
      ),
    problem &&
      diagramsIn(problem.nodes, text).length === 0 &&
      fault('adr-diagram', problem.start, 'The problem has no diagram.', "Draw today's shape in a mermaid code block."),
  ];
}

/** The PID that the rows should carry. A misnamed file has that error alone, so its title stands in. */
function pidOf(adr: Adr, file: string): string | undefined {
  const name = parseAdrName(file);
  return name
    ? formatPid(name)
    : (/^[A-Z][A-Z0-9]*-\d+/i.exec(baseName(file)) ?? /^[A-Z][A-Z0-9]*-\d+/.exec(adr.title))?.[0].toUpperCase();
}

function rowChecks(adr: Adr, file: string): Checks {
  const rows = adr.smellTables.flat();
  const pid = pidOf(adr, file);
  const subId = new RegExp(`^${pid ? escapeRegExp(pid) : '[A-Z][A-Z0-9]*-\\d+'}\\.\\d+$`);
  return [
    ...rows.map(
      ({ id, at }, index) =>
        !subId.test(id) &&
        fault(
          'row-id',
          at,
          `The row ID "${truncate(id, 40)}" is not a sub-ID of ${pid ?? 'a PID'}.`,
          `Write ${pid ?? '<PID>'}.${index + 1}, here and where it is closed.`,
          id,
        ),
    ),
    ...repeats(rows, ({ id }) => id || undefined).map(({ id, at }) =>
      fault('row-id-repeated', at, `The row ID ${id} is used already.`, 'Give this row the next free number.', id),
    ),
  ];
}

const costOf = (title: string): string | undefined =>
  /\[([^[\]]*)\]\s*$/.exec(title)?.[1]?.trim().toLowerCase() ??
  /\[(cheap|medium|heavy)\]/i.exec(title)?.[1]?.toLowerCase();

function proposalChecks(
  { title, start, nodes }: Section,
  declared: readonly string[],
  isDeclared: ReadonlySet<string>,
  text: string,
): Checks {
  const name = `"${truncate(title, 60)}"`;
  const lines = labelledLines(nodes);
  const cost = costOf(title);
  const labels = [
    ...findAll(nodes, 'table').flatMap(columnsOf),
    ...[...findAll(nodes, 'heading'), ...findAll(nodes, 'strong')].map((node) => headingKey(plainText(node))),
  ];
  const hasTradeoffs = [/^pros?\b/, /\bcons?$/].every((side) => labels.some((label) => side.test(label)));
  const undeclared = lines
    .filter(({ label }) => label === 'closes')
    .flatMap((line) =>
      closedIds(line.value, declared)
        .filter((id) => !isDeclared.has(id))
        .map((id) => ({ id, at: line.start })),
    );
  return [
    !lines.some(({ label }) => label === 'closes' || label === 'verdict') &&
      fault(
        'proposal-closes',
        start,
        `${name} does not say what it closes.`,
        'End it with **Closes:** and the sub-IDs, or with **Verdict:** and why it closes none.',
      ),
    ...undeclared.map(({ id, at }) =>
      fault(
        'closes-undeclared',
        at,
        `Closes names ${id}, which the smell table does not declare.`,
        closesFix(declared),
        id,
      ),
    ),
    !COSTS.some((known) => known === cost) &&
      fault(
        'proposal-cost',
        start,
        cost ? `${name} has the unknown cost "${cost}".` : `${name} has no cost.`,
        'End the heading with `[cheap]`, `[medium]` or `[heavy]`.',
      ),
    diagramsIn(nodes, text).length === 0 &&
      fault('adr-diagram', start, `${name} has no diagram.`, 'Draw the proposed shape in a mermaid code block.'),
    !hasTradeoffs && fault('proposal-tradeoffs', start, `${name} has no trade-offs.`, 'Add a | Pros | Cons | table.'),
  ];
}
