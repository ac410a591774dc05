// Why something fails in a room that passes where the user works.
import { posix } from 'node:path';
import { escapeRegExp } from '../base/text.ts';
import { startedBy } from './commands.ts';
import { someOf } from './wording.ts';

const INSTALLED = /(?:^|\/)(?:node_modules|vendor|\.yarn|\.pnp\.[cm]?js|Pods|deps)\/?$/;
const BUILT = /(?:^|\/)(?:dist|build|out|target|generated|\.next|[^/]+\.egg-info)\/$/;
const IRRELEVANT =
  /(?:^|\/)(?:\.workflow|\.worktrees|\.claude|\.idea|\.vscode|\.DS_Store|__pycache__|\.\w+_cache|\.cache|\.?venv|coverage|\.coverage|\.nyc_output|\.husky|[^/]+\.(?:log|pyc))(?:\/|$)/;
const NOT_INSTALLED = /Cannot find (?:module|package) ['"][^./]|command not found|: not found|not recognized/;
/** These name files that were found, often in some package's own dist or build. */
const STACK_FRAME = /^\s*(?:at|❯) .*:\d+|^\s*File ".*", line \d+/;
const VIRTUALENV = /^(?:\.?venv|env)\/$/;
/** What installs packages is not among them. */
const TOOLCHAIN =
  /^(?:node|npm|npx|pnpm|yarn|bunx?|corepack|deno|python[\d.]*|uv|poetry|cargo|go|make|bundle|composer)$/;

interface Absence {
  /** The shell line that failed. */
  command?: string;
  /** What git ignores in the user's checkout and the room lacks. A folder ends with a slash. */
  ignored: readonly string[];
  output: readonly string[];
  hasSetup: boolean;
  /** The same command is known to pass in the checkout, so even a guess helps. */
  passesInCheckout?: boolean;
}

function isMentioned(entry: string, output: string): boolean {
  const name = posix.basename(entry);
  const stem = name.replace(/(?<=.)\.\w+$/, '');
  const asPath = `(?<![\\w.-])${escapeRegExp(name)}${entry.endsWith('/') ? '[/\\\\]' : '(?![\\w-])'}`;
  const asModule = `[/.'"]${escapeRegExp(entry.endsWith('/') ? name : stem)}['"]`;
  return new RegExp(`${asPath}|${asModule}`).test(output);
}

/** A program of the line's own that the shell did not find, as sh, bash, zsh and cmd say it. */
function missingProgram(command: string, output: string): string | undefined {
  return startedBy(command).find((program) => {
    const name = escapeRegExp(program);
    const said = `(?:^|: )${name}: (?:command )?not found$|command not found: ${name}$|^'${name}' is not recognized`;
    return !program.includes('/') && new RegExp(said, 'm').test(output);
  });
}

export function likelyCauses({ command = '', ignored, output, hasSetup, passesInCheckout }: Absence): string[] {
  const text = output.filter((line) => !STACK_FRAME.test(line)).join('\n');
  const relevant = ignored.filter((entry) => !IRRELEVANT.test(entry) && !VIRTUALENV.test(entry));
  const installed = relevant.filter((entry) => INSTALLED.test(entry));
  const program = passesInCheckout ? undefined : missingProgram(command, text);
  if (program && (installed.length === 0 || TOOLCHAIN.test(program)))
    return [`${program} is not on the PATH. Install it, or use a line that does without it.`];
  const others = relevant.filter((entry) => !installed.includes(entry));
  const mentioned = others.filter((entry) => isMentioned(entry, text));
  const lacksPackages = installed.length > 0 && NOT_INSTALLED.test(text);
  const isGuess = passesInCheckout && mentioned.length === 0 && !lacksPackages;
  const suspects = isGuess ? others : mentioned;
  const [built, files] = [
    suspects.filter((entry) => BUILT.test(entry)),
    suspects.filter((entry) => !BUILT.test(entry)),
  ];
  const causes = [
    files.length > 0 &&
      `Git ignores ${someOf(files)}, which the checks therefore do not see. Commit source with \`git add --force\`, and list private files under \`copy\`.`,
    built.length > 0 && `The checks do not see ${someOf(built)}. Add the line that builds it to \`setup\`.`,
    (lacksPackages || (isGuess && installed.length > 0 && !hasSetup)) &&
      `The checks do not see ${someOf(installed)}. ${hasSetup ? 'Declare every package that the code uses, so that `setup` installs it, and check the name that was not found for a typo.' : 'Add the line that installs it to `setup`.'}`,
  ];
  const found = causes.filter((cause) => typeof cause === 'string');
  const missing = /No module named '?(\w+)'?$/m.exec(text)?.[1];
  if (found.length > 0 || !missing || !ignored.some((entry) => VIRTUALENV.test(entry))) return found;
  return [
    `If ${missing} is a dependency, install it in the main checkout's virtualenv, which the checks borrow, or add the line that installs it to \`setup\`.`,
  ];
}
