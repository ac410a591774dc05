import fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { shellWord } from '../../base/text.ts';
import { realPath } from '../../files/read.ts';
import { git } from '../../git/git.ts';
import { installedPath } from '../../system/install.ts';
import { run } from '../../system/process.ts';

export interface Step {
  command: string;
  exit_code: number;
  output: string;
}

/** A scratch copy of the example project, cut off from the user's own git and Pathways settings. */
export class Stage {
  readonly scratch = realPath(fs.mkdtempSync(path.join(tmpdir(), 'pathways-demo-')));
  readonly folder = path.join(this.scratch, 'tray');
  readonly steps: Step[] = [];
  readonly #show: (text: string) => void;
  readonly #env: NodeJS.ProcessEnv = {
    HOME: this.scratch,
    USERPROFILE: this.scratch,
    XDG_CACHE_HOME: process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'),
    // Git for Windows knows this name, and rejects that of the system's own null device.
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
    npm_config_update_notifier: 'false',
    CCW_MAIN_REPO: undefined,
    NODE_TEST_CONTEXT: undefined,
  };

  constructor(show: (text: string) => void) {
    this.#show = show;
  }

  async setUp(): Promise<void> {
    fs.cpSync(installedPath('examples', 'tray'), this.folder, { recursive: true });
    fs.cpSync(installedPath('examples', 'tour'), path.join(this.scratch, 'tour'), { recursive: true });
    await this.git('init', '--quiet', '--initial-branch=main');
    await this.git('config', 'user.name', 'Pathways demo');
    await this.git('config', 'user.email', 'demo@example.invalid');
    await this.commitAll('Start tray');
  }

  git(...args: string[]): Promise<string> {
    return git(this.folder, args, { env: this.#env });
  }

  async commitAll(message: string): Promise<void> {
    await this.git('add', '--all');
    await this.git('commit', '--quiet', '--message', message);
  }

  /** From the scratch repository, wherever its settings put it. */
  async worktreeOf(branch: string): Promise<string> {
    const folder = await this.git('for-each-ref', '--format=%(worktreepath)', `refs/heads/${branch}`);
    return path.relative(fs.realpathSync.native(this.folder), folder).split(path.sep).join('/');
  }

  chapter(title: string, introduction: string): void {
    this.#show(`\n━━ ${title} ━━\n${introduction}`);
  }

  say(text: string): void {
    this.#show(`\n# ${text}`);
  }

  /** Runs the real command line and shows it with its output. The tour stops if it ends in any other way than expected. */
  async pathways(args: string[], { input, expect = 0 }: { input?: string; expect?: number } = {}): Promise<string> {
    const command = ['pathways', ...args].map(shellWord).join(' ');
    this.#show(`\n$ ${command}`);
    const { code, stdout, stderr } = await run([process.execPath, installedPath('bin', 'pathways'), ...args], {
      cwd: this.folder,
      env: this.#env,
      input,
    });
    this.#show(stderr + stdout);
    this.steps.push({ command, exit_code: code, output: stderr + stdout });
    if (code !== expect)
      throw new Refusal(`The tour stopped: \`${command}\` exited with ${code}, not ${expect}.`, {
        items: [stderr],
        next: `The scratch repository is at ${this.folder}`,
      });
    return stdout;
  }
}
