import { flagName, type Param, type Params, toggle, type Values, word } from './params.ts';

export interface Result {
  json: unknown;
  /** For people. Without it the JSON is printed either way. */
  text?: () => string;
  /** The verb ran, and what it checked or attempted did not pass. */
  failed?: boolean;
}

export interface Verb {
  name: string;
  aliases?: readonly string[];
  summary: string;
  /** Further lines for `--help`. */
  details?: string;
  args: Params;
  flags: Params;
  run(input: Record<string, unknown>): Promise<Result>;
}

export interface Group {
  name: string;
  aliases?: readonly string[];
  summary: string;
  commands: readonly Command[];
  /** Runs when no command of the group is named. */
  fallback?: Verb;
  /** Every verb below accepts these. One that has no such flag of its own ignores it, and its help leaves it out. */
  tolerates?: Params;
}

export type Command = Verb | Group;

export const isGroup = (command: Command): command is Group => 'commands' in command;

type None = Record<never, Param>;

export function verb<Args extends Params = None, Flags extends Params = None>(
  definition: Omit<Verb, 'args' | 'flags' | 'run'> & {
    args?: Args;
    flags?: Flags;
    run(input: Values<Args> & Values<Flags> & { json: boolean }): Promise<Result>;
  },
): Verb {
  return { args: {}, flags: {}, ...definition } as Verb;
}

export const subcommand = (group: Group, name: string): Command | undefined =>
  group.commands.find((command) => command.name === name || command.aliases?.includes(name));

/** Every flag that a verb accepts, by its spelling on the command line. */
export function flagsOf({ args, flags }: Verb): Map<string, Param> {
  const all = new Map<string, Param>();
  for (const [name, param] of Object.entries({ ...args, ...flags })) {
    if (name in flags) all.set(flagName(name), param);
    if (param.kind === 'text' || param.kind === 'json') {
      const target = name in flags ? `--${flagName(name)}` : `<${flagName(name)}>`;
      all.set(`${flagName(name)}-file`, word('FILE', `Read ${target} from a file, or from standard input with -`));
    }
  }
  return all.set('json', toggle('Print the result as JSON')).set('help', toggle('Show this help', 'h'));
}
