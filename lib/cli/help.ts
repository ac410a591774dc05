import { paragraphs } from '../base/text.ts';
import { type Command, flagsOf, type Group, isGroup, type Verb } from './command.ts';
import { flagName, type Param } from './params.ts';
import { table } from './table.ts';

export const helpFor = (command: Command, path: string): string =>
  isGroup(command) ? groupHelp(command, path) : verbHelp(command, path);

function argumentUsage(name: string, { kind, isRequired }: Param): string {
  const shown = `${flagName(name)}${kind === 'words' ? '...' : ''}`;
  return isRequired ? `<${shown}>` : `[${shown}]`;
}

export const usageOf = (verb: Verb, path: string): string =>
  [path, ...Object.entries(verb.args).map(([name, param]) => argumentUsage(name, param))].join(' ');

export function parameterRows(verb: Verb): [usage: string, help: string][] {
  const args = Object.entries(verb.args).map(([name, param]): [string, string] => [
    argumentUsage(name, param),
    param.help,
  ]);
  const flags = [...flagsOf(verb)].map(([name, { short, label, help, isRequired }]): [string, string] => [
    `${short ? `-${short}, ` : ''}--${name}${label ? ` ${label}` : ''}`,
    isRequired ? `${help} (required)` : help,
  ]);
  return [...args, ...flags];
}

function verbHelp(verb: Verb, path: string): string {
  return paragraphs(
    `Usage: ${usageOf(verb, path)} [flags]`,
    `${verb.summary}.`,
    verb.details,
    table(parameterRows(verb), '  '),
  );
}

function groupHelp(group: Group, path: string): string {
  const rows = group.commands.map(({ name, summary }) => [name, summary]);
  const bare = group.fallback ? [`With no verb: ${group.fallback.summary}.`] : [];
  const more = `Run ${path} <verb> --help for a verb's arguments and flags.`;
  return [`Usage: ${path} <verb>`, `${group.summary}.`, table(rows, '  '), ...bare, more].join('\n\n');
}
