import { program } from '../../bin/help.ts';
import { isGroup } from '../../lib/cli/command.ts';
import { parameterRows, usageOf } from '../../lib/cli/help.ts';
import { ALL_RULES } from '../../lib/documents/findings.ts';

const BANNER = '<!-- Derived from the source by `npm run generate`. -->';

const cell = (text) => text.replaceAll('|', '\\|').replace(/`[^`]*`|</g, (match) => (match === '<' ? '&lt;' : match));

/** Every verb with its path. `issue queue …` is left out, since it is `queue …` again. */
export function allVerbs(command = program, path = 'pathways') {
  if (!isGroup(command)) return [{ verb: command, path }];
  const children = command.commands.filter(({ name }) => `${path} ${name}` !== 'pathways issue queue');
  const bare =
    command.fallback && !command.commands.includes(command.fallback) ? [{ verb: command.fallback, path }] : [];
  return [...bare, ...children.flatMap((child) => allVerbs(child, `${path} ${child.name}`))];
}

function section({ verb, path }) {
  const rows = parameterRows(verb).filter(
    ([usage, help]) => !/--(?:json|help)$/.test(usage) && !help.startsWith('Read '),
  );
  const table =
    rows.length > 0 &&
    [
      '| | |',
      '|---|---|',
      ...rows.map(([usage, help]) => `| \`${usage.replaceAll('|', '\\|')}\` | ${cell(help)} |`),
    ].join('\n');
  return [`## \`${usageOf(verb, path)}\``, `${verb.summary}.${verb.details ? ` ${cell(verb.details)}` : ''}`, table]
    .filter(Boolean)
    .join('\n\n');
}

export const cliReference = () => `${BANNER}

# Command line

- Every verb takes \`--help\` and \`--json\`. Standard output carries the result alone; warnings and errors go to standard error.
- The exit code is 0 for success, 1 for a refusal or a failed check, and 2 for wrong usage.
- Text and JSON can come from standard input, as \`-\`, or from a file: \`--body\` has \`--body-file\`, \`<title>\` has \`--title-file\`, and so on.
- Files may be UTF-8 or UTF-16, with or without a byte-order mark or CRLF, and JSON may stand in a Markdown fence.
- Nothing prompts unless standard input is a terminal. \`PATHWAYS_DEBUG=1\` adds a stack trace to an unexpected error.

${allVerbs().map(section).join('\n\n')}
`;

export const ruleReference = () => `${BANNER}

# Lint rules

\`pathways lint\` exits with 1 on an error, and with \`--strict\` on a warning too. The edit guard blocks only the errors that an edit brings in. [Formats](formats.md) describes the documents.

| Rule | Severity | Reported when |
|---|---|---|
${Object.entries(ALL_RULES)
  .map(([rule, [severity, meaning]]) => `| \`${rule}\` | ${severity} | ${cell(meaning)} |`)
  .join('\n')}
`;
