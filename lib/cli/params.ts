/** One argument or flag. `Value` is what the verb receives for it. */
export interface Param<Value = unknown> {
  kind: 'switch' | 'word' | 'words' | 'integer' | 'text' | 'json';
  help: string;
  /** Shown in usage lines, as in `--prefix P`. */
  label?: string;
  short?: string;
  choices?: readonly string[];
  min?: number;
  isRequired?: boolean;
  /** The flag may stand alone, which gives the empty string. */
  isValueOptional?: boolean;
  /** Never set: it carries the type. */
  value?: Value;
}

export type Params = Record<string, Param>;
export type Values<P extends Params> = { [Name in keyof P]: P[Name] extends Param<infer Value> ? Value : never };

export const toggle = (help: string, short?: string): Param<boolean> => ({ kind: 'switch', help, short });

export const word = (label: string, help: string): Param<string | undefined> => ({ kind: 'word', label, help });

export const optionalWord = (label: string, help: string): Param<string | undefined> => ({
  ...word(`[${label}]`, help),
  isValueOptional: true,
});

/** As a flag: separated by commas, or repeated. As an argument: all that remain. */
export const words = (label: string, help: string): Param<string[] | undefined> => ({ kind: 'words', label, help });

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  help: string,
): Param<Choice | undefined> {
  return { kind: 'word', label: choices.join('|'), help, choices };
}

export const integer = (help: string, min = 1): Param<number | undefined> => ({
  kind: 'integer',
  label: 'N',
  help,
  min,
});

/** Free text. It can also come from standard input, as `-`, or from a file, through `--<name>-file`. */
export const text = (help: string, label = 'TEXT'): Param<string | undefined> => ({ kind: 'text', label, help });

/** JSON. It comes from wherever text can, and from a path given in its place. */
export const json = (help: string): Param<unknown> => ({ kind: 'json', label: 'JSON', help });

export const required = <Value>(param: Param<Value | undefined>): Param<Value> =>
  ({ ...param, isRequired: true }) as Param<Value>;

export const dryRun = toggle('Show what would happen, and change nothing');
export const brief = toggle('Print compact JSON with the main fields only');

export const flagName = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
