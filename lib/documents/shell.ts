// Works out what a shell line would pass to its commands, without running any of it.
import { posix } from 'node:path';
import { type Command, parse, type Word, type WordPart } from 'unbash';

/** A value is `undefined` where it is only known at run time. */
export interface Call {
  argv: (string | undefined)[];
  stdin?: string;
  /** Reads a file as this command would find it, after the earlier commands of the line. */
  read(file: string): string | undefined;
}

interface Shell {
  cwd?: string;
  written: Map<string, string | undefined>;
  readFile(file: string): string | undefined;
  calls: Call[];
}

export function callsIn(line: string, cwd: string, readFile: Shell['readFile']): Call[] {
  const shell: Shell = { cwd, written: new Map(), readFile, calls: [] };
  evaluate(parse(line), shell);
  return shell.calls;
}

/** Returns what the node prints, if that can be told. */
function evaluate(node: unknown, shell: Shell, stdin?: string): string | undefined {
  if (typeof node !== 'object' || node === null) return undefined;
  if ('type' in node && node.type === 'Command') return runCommand(node as Command, shell, stdin);
  const isPipeline = 'type' in node && node.type === 'Pipeline';
  const children = Object.values(node)
    .flat()
    .filter((child) => typeof child === 'object' && child !== null);
  let output = stdin;
  for (const child of children) output = evaluate(child, shell, isPipeline ? output : stdin);
  return isPipeline || children.length === 1 ? output : undefined;
}

function valueOfParts(parts: readonly WordPart[], shell: Shell): string | undefined {
  const values = parts.map((part): string | undefined => {
    if (part.type === 'DoubleQuoted') return valueOfParts(part.parts, shell);
    if (part.type === 'CommandExpansion') return evaluate(part.script, shell)?.replace(/\n+$/, '');
    return 'value' in part ? part.value : undefined;
  });
  return values.includes(undefined) ? undefined : values.join('');
}

const valueOfWord = (word: Word | undefined, shell: Shell): string | undefined =>
  word?.parts ? valueOfParts(word.parts, shell) : word?.value;

function runCommand({ name, args, redirects }: Command, shell: Shell, piped?: string): string | undefined {
  const { cwd, written, readFile } = shell;
  const resolve = (file?: string): string | undefined =>
    file && (cwd || posix.isAbsolute(file)) ? posix.resolve(cwd ?? '/', file) : undefined;
  const earlier = new Map(written);
  const read = (file?: string): string | undefined => {
    const absolute = resolve(file);
    return absolute && (earlier.has(absolute) ? earlier.get(absolute) : readFile(absolute));
  };
  const argv = [
    valueOfWord(name, shell),
    ...args.map((arg) => (arg.type === 'Word' ? valueOfWord(arg, shell) : arg.text)),
  ];
  let stdin = piped;
  for (const redirect of redirects) {
    if (redirect.type === 'HereString') stdin = valueOfWord(redirect.target, shell);
    else if (redirect.type === 'Redirect')
      stdin = redirect.operator === '<' ? read(valueOfWord(redirect.target, shell)) : stdin;
    else {
      const document = redirect.body.parts ? valueOfParts(redirect.body.parts, shell) : redirect.body.text;
      stdin = redirect.operator === '<<-' ? document?.replace(/^\t+/gm, '') : document;
    }
  }
  shell.calls.push({ argv, stdin, read });

  const [program, ...rest] = argv;
  if (program === 'cd') shell.cwd = resolve(rest[0]);
  const output = outputOf(program, rest, stdin, read);
  for (const redirect of redirects) {
    const target =
      redirect.type === 'Redirect' && redirect.operator.includes('>') && resolve(valueOfWord(redirect.target, shell));
    if (target) written.set(target, redirect.operator === '>' ? output : undefined);
  }
  // Any other program may write the files that it is given, so what is on the disk now says nothing about them.
  if (output === undefined && program !== 'gh')
    for (const file of rest.map(resolve)) if (file) written.set(file, undefined);
  return output;
}

function outputOf(
  program: string | undefined,
  args: Call['argv'],
  stdin: string | undefined,
  read: (file?: string) => string | undefined,
): string | undefined {
  const joined = (parts: Call['argv'], separator: string): string | undefined =>
    parts.includes(undefined) ? undefined : parts.join(separator);
  if (program === 'cat') return args.length === 0 ? stdin : joined(args.map(read), '');
  if (program === 'echo' && !args[0]?.startsWith('-')) return joined(args, ' ');
  return program === 'printf' && /^%s(?:\\n)?$/.test(args[0] ?? '') ? joined(args.slice(1), '\n') : undefined;
}
