import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { didYouMean } from '../../base/suggest.ts';
import { listWords } from '../../base/text.ts';
import { isInstalled } from '../../system/process.ts';
import type { Project } from '../project.ts';

export interface Needs {
  role: 'execute' | 'review';
  taskCount: number;
  /** The shell lines that the item must pass, which its executor has to be able to run. */
  commands: readonly string[];
}

interface Executor {
  name: string;
  argv: string[];
  isVendor: boolean;
}

const READING_GIT = ['git status', 'git diff', 'git log', 'git show', 'git grep', 'git ls-files'];
const WRITING_GIT = ['git add', 'git commit', 'git rm', 'git mv', 'git merge', 'git restore'];

/** The commands that an agent may run, as prefixes. Vendors judge each part of a compound line by itself. */
const allowedFor = ({ role, commands }: Needs): string[] =>
  role === 'review'
    ? READING_GIT
    : unique([
        ...READING_GIT,
        ...WRITING_GIT,
        ...commands.flatMap((line) => line.split(/\s*(?:&&|\|\||[;|\n])\s*/)).filter(Boolean),
      ]);

/** Each reads the brief on standard input, may edit only inside its worktree, and may run nothing but git and the item's checks. */
const VENDORS: Record<string, (needs: Needs, gitDir: string) => string[]> = {
  claude: (needs) => [
    ...['claude', '--print', '--permission-mode', needs.role === 'review' ? 'dontAsk' : 'acceptEdits'],
    ...['--tools', needs.role === 'review' ? 'Bash,Read' : 'Bash,Read,Edit,Write'],
    ...[
      '--settings',
      JSON.stringify({ permissions: { allow: allowedFor(needs).map((command) => `Bash(${command}:*)`) } }),
    ],
  ],
  // Codex has a sandbox in place of a list. A worktree's commits are stored outside it, in the repository's own folder.
  codex: ({ role }, gitDir) => [
    'codex',
    'exec',
    '--sandbox',
    ...(role === 'review' ? ['read-only'] : ['workspace-write', '--add-dir', gitDir]),
    '-',
  ],
  gemini: (needs) => [
    ...['gemini', '--skip-trust', '--approval-mode', needs.role === 'review' ? 'default' : 'auto_edit'],
    ...allowedFor(needs)
      .filter((command) => !/[,()]/.test(command))
      .map((command) => `--allowed-tools=run_shell_command(${command})`),
    ...['--prompt', 'Follow the brief above.'],
  ],
};

const MOST_TASKS_OF_A_SMALL_ITEM = 3;

/** `auto` gives small items to Claude and larger ones to Codex, as far as they are installed. */
export function chooseExecutor(
  { settings, layout }: Project,
  name: string,
  needs: Needs,
  { mustExist = true }: { mustExist?: boolean } = {},
): Executor {
  const own = Object.hasOwn(settings.executors, name) ? settings.executors[name] : undefined;
  const preferred =
    needs.taskCount > MOST_TASKS_OF_A_SMALL_ITEM ? ['codex', 'claude', 'gemini'] : ['claude', 'codex', 'gemini'];
  const chosen = name === 'auto' && !own ? (preferred.find(isInstalled) ?? 'claude') : name;
  const argv = own ?? (Object.hasOwn(VENDORS, chosen) ? VENDORS[chosen]?.(needs, layout.commonDir) : undefined);
  const known = [...Object.keys(VENDORS), 'auto', ...Object.keys(settings.executors)];
  if (!argv)
    throw new Refusal(`There is no executor named ${name}.${didYouMean(name, known)}`, {
      next: `Use ${listWords(known, 'or')}, or add it under executors in .claude/pathways.yml.`,
    });
  const [program = ''] = argv;
  // A relative path is looked for in the item's worktree, which is not there yet.
  if (mustExist && !/^[^/].*\//.test(program) && !isInstalled(program)) {
    throw new Refusal(`The executor ${name} needs ${program}, which is not installed.`, {
      next: 'Install it, or choose another with --executor.',
    });
  }
  return { name: chosen, argv, isVendor: !own };
}
