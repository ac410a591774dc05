import { parseArgs } from 'node:util';
import { UsageError } from '../base/errors.ts';
import { parseJsonArgument } from '../base/json.ts';
import { didYouMean } from '../base/suggest.ts';
import { listWords, normalise, sameButForCase } from '../base/text.ts';
import { readText } from '../files/read.ts';
import { readStdin } from '../system/stdin.ts';
import { flagsOf, type Verb } from './command.ts';
import { flagName, type Param, type Params } from './params.ts';

interface Given {
  flags: Map<string, string[]>;
  positionals: string[];
}

/** Sorts a command line into flags and positionals, refusing flags that the verb does not have. */
export function tokenise(verb: Verb, args: readonly string[], tolerated: Params = {}): Given {
  const own = flagsOf(verb);
  const known = new Map([
    ...Object.entries(tolerated).map(([name, param]) => [flagName(name), param] as const),
    ...own,
  ]);
  const options = Object.fromEntries(
    [...known].map(([name, { kind, short }]) => [
      name,
      { type: kind === 'switch' ? ('boolean' as const) : ('string' as const), ...(short ? { short } : {}) },
    ]),
  );
  const given: Given = { flags: new Map(), positionals: [] };
  const standsAlone = (arg: string, next = '--'): boolean =>
    known.get(arg.replace(/^--/, ''))?.isValueOptional === true && next.startsWith('--');
  const spelledOut = args.map((arg, index) =>
    arg.startsWith('--') && standsAlone(arg, args[index + 1]) ? `${arg}=` : arg,
  );
  // Strict mode would refuse a value that starts with a dash, such as a Markdown list.
  for (const token of parseArgs({ args: spelledOut, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') given.positionals.push(token.value);
    if (token.kind !== 'option') continue;
    const param = known.get(token.name);
    if (!param) {
      const hint = token.rawName.startsWith('--')
        ? didYouMean(token.name, [...own.keys()], '--')
        : ' Put -- before text that starts with a dash.';
      throw new UsageError(`Unknown flag ${token.rawName}.${hint}`);
    }
    const tookNextFlag = !token.inlineValue && /^--[a-z][a-z-]*(?:=|$)/.test(token.value ?? '');
    if (param.kind === 'switch' && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value.`);
    if (param.kind !== 'switch' && (token.value === undefined || tookNextFlag)) {
      throw new UsageError(`${token.rawName} needs a value.`);
    }
    given.flags.set(token.name, [...(given.flags.get(token.name) ?? []), token.value ?? '']);
  }
  return given;
}

/** Gives each of the verb's parameters its value, reading files and standard input where they were named. */
export async function readInput(verb: Verb, given: Given): Promise<Record<string, unknown>> {
  const input: Record<string, unknown> = { json: given.flags.has('json') };
  const rest = [...given.positionals];
  const read = async (name: string, shown: string, param: Param, values: string[]): Promise<void> => {
    const file = given.flags.get(`${flagName(name)}-file`)?.at(-1);
    if (file !== undefined && values.length > 0) {
      throw new UsageError(`Give ${shown} or --${flagName(name)}-file, not both.`);
    }
    const isProse = param.kind === 'text' || param.kind === 'json';
    input[name] = isProse ? await readProse(shown, param, values.at(-1), file) : convert(shown, param, values);
    if (param.isRequired && input[name] === undefined) throw new UsageError(`Missing ${shown}: ${param.help}.`);
  };
  for (const [name, param] of Object.entries(verb.args)) {
    await read(name, `<${flagName(name)}>`, param, rest.splice(0, param.kind === 'words' ? rest.length : 1));
  }
  if (rest.length > 0) throw new UsageError(`Unexpected argument "${rest[0]}". Put quotes around text with spaces.`);
  for (const [name, param] of Object.entries(verb.flags)) {
    const values = given.flags.get(flagName(name)) ?? [];
    const split =
      param.kind === 'words' ? values.flatMap((value) => value.split(',').map((part) => part.trim())) : values;
    await read(name, `--${flagName(name)}`, param, split);
  }
  return input;
}

function convert(shown: string, { kind, choices, min = 1 }: Param, values: string[]): unknown {
  const last = values.at(-1);
  if (kind === 'switch') return last !== undefined;
  if (last === undefined) return undefined;
  if (kind === 'words') return values.filter(Boolean);
  if (kind === 'integer') {
    if (/^\d{1,9}$/.test(last) && Number(last) >= min) return Number(last);
    throw new UsageError(`${shown} should be a whole number from ${min}, not "${last}".`);
  }
  if (!choices) return last;
  const chosen = choices.find((candidate) => sameButForCase(candidate, last));
  if (!chosen) throw new UsageError(`${shown} should be ${listWords(choices, 'or')}, not "${last}".`);
  return chosen;
}

async function readProse(shown: string, { kind }: Param, inline?: string, named?: string): Promise<unknown> {
  const isPath = kind === 'json' && inline !== undefined && /^(@.+|[^\n"{[]+\.\w+)$/.test(inline);
  const file = named ?? (inline === '-' || isPath ? inline?.replace(/^@/, '') : undefined);
  const content = file === undefined ? inline : file === '-' ? await readStdin() : readText(file);
  if (content === undefined) return undefined;
  const name = file && file !== '-' ? file : shown;
  return kind === 'json' ? parseJsonArgument(content, name) : normalise(content);
}
