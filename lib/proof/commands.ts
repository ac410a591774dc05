// What a shell line is for, as far as its words tell.
import { posix } from 'node:path';
import { callsIn } from '../documents/shell.ts';

/** A manifest's scripts by name. */
export type Scripts = Readonly<Record<string, string>>;

const STATIC_PROGRAM =
  /^(?:eslint|biome|oxlint|prettier|xo|standard|semistandard|stylelint|tslint|jshint|markdownlint.*|dprint|knip|publint|attw|tsc|tsgo|vue-tsc|svelte-check|flow|ruff|flake8|pylint|pyflakes|black|isort|mypy|pyright|ty|bandit|pre-commit|golangci-lint|staticcheck|gofmt|rustfmt|rubocop|shellcheck|actionlint|ktlint|phpstan|phpcs)$/;
const STATIC_TASK = /^(?:test[:_-])?(?:check[:_-])?(?:lint|eslint|type-?check|types|tsc|fmt|format|prettier|style)\b/;
const STATIC_VERBS: Record<string, RegExp> = {
  cargo: /^(?:clippy|fmt|check)$/,
  go: /^(?:vet|fmt)$/,
  deno: STATIC_TASK,
};
const TASK_RUNNER = /^(?:npm|pnpm|yarn|bun|make|just|task|turbo|nx|tox|nox|hatch)$/;
const LAUNCHER = /^(?:npx|pnpx|bunx|uvx|env|cross-env|time|exec|run|dlx|uv|poetry|pdm|pipenv|bundle|python[\d.]*)$/;
const NO_EFFECT = /^(?:cd|echo|export|set|printf)$/;
/** These look at a file. They can show that it changed, but not that it works. */
const LOOK = /^(?:[ef]?grep|rg|test|\[|ls|cat|stat|find|diff|cmp|wc|git)$/;
const INTERPRETER = /^(?:sh|bash|zsh|dash|node|tsx|ts-node|deno|bun|python[\d.]*|ruby|perl|php|pwsh|source|\.)$/;
const CONFIG_FLAG = /^(?:-c|-r|--config|--config-file|--require|--import|--rcfile|--opts)$/;

function callsOf(line: string): string[][] {
  return callsIn(line, '/', () => undefined)
    .map(({ argv }) => argv.map((word) => word ?? '$'))
    .filter(([program = '']) => program && !NO_EFFECT.test(program));
}

/** The programs that the shell itself starts for a line. */
export const startedBy = (line: string): string[] => callsOf(line).map(([program = '']) => program);

const isFlag = (word: string): boolean => word.startsWith('-') || /^\w+=/.test(word);

/** The words from the program that does the work, past whatever only starts it. */
function pastLaunchers(argv: readonly string[]): string[] {
  const words = argv.filter((word) => !isFlag(word)).map((word, index) => (index ? word : posix.basename(word)));
  const first = words.findIndex((word) => !LAUNCHER.test(word));
  return first === -1 ? [] : words.slice(first);
}

function isStaticCall(argv: readonly string[]): boolean {
  const [program = '', ...rest] = pastLaunchers(argv);
  if (!TASK_RUNNER.test(program))
    return STATIC_PROGRAM.test(posix.basename(program)) || STATIC_VERBS[program]?.test(rest[0] ?? '') === true;
  const [task = '', ...more] = rest.filter((word) => !/^(?:run|run-script|exec|dlx)$/.test(word));
  return (STATIC_TASK.test(task) || STATIC_PROGRAM.test(task)) && !more.some((word) => /^test/.test(word));
}

/** Known as a linter, a formatter or a type checker. Any other line may run tests. */
export function isStatic(line: string): boolean {
  const calls = callsOf(line);
  return calls.length > 0 && calls.every(isStaticCall);
}

export const onlyLooks = (line: string): boolean => callsOf(line).every(([program = '']) => LOOK.test(program));

/** The lines, and the manifest's scripts that they lead to. */
export function withScripts(lines: readonly string[], scripts: Scripts): string[] {
  const reached = new Set(lines);
  for (const line of reached) {
    for (const word of callsOf(line).flatMap((argv) => argv.slice(1))) {
      for (const name of [word, `pre${word}`, `post${word}`])
        if (Object.hasOwn(scripts, name)) reached.add(scripts[name] ?? '');
    }
  }
  return [...reached];
}

/** The files that lines run or take their configuration from, as they are spelt there. */
export function programsOf(lines: readonly string[]): string[] {
  return lines
    .flatMap(callsOf)
    .flatMap((argv) => {
      const words = argv.flatMap((word) => (word.startsWith('--') ? word.split('=') : word));
      const configs = LOOK.test(words[0] ?? '')
        ? []
        : words.filter((_, index) => CONFIG_FLAG.test(words[index - 1] ?? ''));
      const rest = words.filter((word) => !isFlag(word) && !configs.includes(word));
      const script = rest.find((_, index) => INTERPRETER.test(posix.basename(rest[index - 1] ?? '')));
      return [...configs, script ?? rest[0] ?? ''];
    })
    .filter((word) => /[./]/.test(word))
    .map((word) => posix.normalize(word));
}

/** Whether a line names the file, from the top of the repository or from a folder above the file. */
export const mentions = (line: string, file: string): boolean =>
  callsOf(line).some((argv) =>
    argv.some((word) => /[./]\w/.test(word) && `/${file}`.endsWith(`/${posix.normalize(word.replace(/::.*/, ''))}`)),
  );
