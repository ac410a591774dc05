// Runs the TypeScript script in bin/ that a command line asks for, from a bundle made on first use.
const { existsSync } = require('node:fs');
const path = require('node:path');
const { noteWork, runCached } = require('./cache.cjs');

const root = path.resolve(__dirname, '..', '..');

// Agents call these most. Each has a bundle of its own, without what the other files of verbs load late.
const LIGHT_VERBS = new Map([
  ['issue-list', 'backlog.ts'],
  ['issue-update', 'backlog.ts'],
  ['queue-dag', 'formation.ts'],
  ['queue-next', 'execution.ts'],
]);

/** @param {string[]} argv */
async function launch(argv) {
  const [verb = ''] = argv;
  const script = /^[a-z]+$/.test(verb) && existsSync(path.join(root, 'bin', `${verb}.ts`)) ? verb : 'help';
  try {
    // lib/system/install.ts reads these. A bundle cannot know where it came from or how to cache a library.
    Reflect.set(globalThis, Symbol.for('pathways.install'), { root, runCached, noteWork });
    const isDebugging = Boolean(process.env.PATHWAYS_DEBUG);
    const verbFile = isDebugging ? undefined : LIGHT_VERBS.get(`${script}-${argv[1]}`);
    const entry = verbFile ? `${script}-${argv[1]}` : script;
    await runCached(root, isDebugging ? `${script}-debug` : entry, () =>
      require('./bundle.cjs').bundle(root, script, isDebugging, verbFile),
    );
  } catch (error) {
    if (script !== 'hook' || !argv.includes('--quiet')) reportFailure(script, error);
  }
}

/**
 * @param {string} script
 * @param {unknown} error
 */
function reportFailure(script, error) {
  const cause = error instanceof Error ? error.message : String(error);
  const line = /Cannot find module|Could not resolve|could not be found|another platform/.test(cause)
    ? `Pathways is missing its dependencies. Run: npm install --prefix "${root}"`
    : `Pathways could not start: ${cause.replace(/\s+/g, ' ')}`;
  if (script === 'hook') {
    // Claude Code hides a hook's stderr and exit code; this is what it shows the user.
    console.log(JSON.stringify({ systemMessage: line }));
  } else {
    console.error(line);
    process.exitCode = 1;
  }
}

module.exports = { launch };
