import { asRefusal, Refusal, UsageError } from '../base/errors.ts';
import { didYouMean } from '../base/suggest.ts';
import { install } from '../system/install.ts';
import { isTerminal, print, tell } from '../system/output.ts';
import { type Command, type Group, isGroup, subcommand } from './command.ts';
import { helpFor } from './help.ts';
import type { Params } from './params.ts';
import { readInput, tokenise } from './parse.ts';

/** What each file in bin/ exports. */
interface Script {
  command: Command;
  main(argv: readonly string[]): Promise<void>;
}

export function script(command: Command): Script {
  return { command, main: (argv) => main({ name: 'pathways', summary: '', commands: [command] }, argv) };
}

export async function main(program: Group, argv: readonly string[]): Promise<void> {
  const found = findCommand(program, argv);
  try {
    await execute(found);
  } catch (error) {
    const refusal = asRefusal(error);
    tell(refusal.toString());
    if (refusal instanceof UsageError && refusal.advice.next === undefined) tell(`See: ${found.path} --help`);
    if (process.env.PATHWAYS_DEBUG && !(error instanceof Refusal)) console.error(error);
    process.exitCode = refusal.exitCode;
  }
}

interface Found {
  command: Command;
  path: string;
  rest: readonly string[];
  tolerated: Params;
}

/** Follows the leading words of a command line as far as they name commands. */
export function findCommand(
  command: Command,
  argv: readonly string[],
  path = command.name,
  inherited: Params = {},
): Found {
  const tolerated = isGroup(command) ? { ...inherited, ...command.tolerates } : inherited;
  const next = isGroup(command) ? subcommand(command, argv[0] ?? '') : undefined;
  return next
    ? findCommand(next, argv.slice(1), `${path} ${next.name}`, tolerated)
    : { command, path, rest: argv, tolerated };
}

async function execute({ command, path, rest, tolerated }: Found): Promise<void> {
  const [first] = rest;
  if (isGroup(command) && first && !first.startsWith('-')) {
    const names = command.commands.map(({ name }) => name);
    throw new UsageError(`${path} has no verb "${first}".${didYouMean(first, names)}`);
  }
  const verb = isGroup(command) ? command.fallback : command;
  if (!verb && first !== '--help' && first !== '-h') throw new UsageError(helpFor(command, path), { next: '' });
  const given = verb && tokenise(verb, rest, tolerated);
  if (!verb || !given || given.flags.has('help')) return print(helpFor(command, path));

  install().noteWork(path);
  const input = await readInput(verb, given);
  const { json, text, failed } = await verb.run(input);
  const isBrief = given.flags.has('brief');
  // Indented JSON costs an agent tokens and tells it nothing.
  const asJson = (): string => JSON.stringify(json, null, isTerminal(1) && !isBrief ? 2 : undefined);
  print(input.json || isBrief || !text ? asJson() : text());
  if (failed) process.exitCode = 1;
}
