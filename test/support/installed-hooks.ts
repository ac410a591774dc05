// The hooks of an installed plugin. For each event that it names, a marketplace entry replaces those of hooks/hooks.json.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './paths.ts';

const read = (file) => JSON.parse(readFileSync(path.join(ROOT, file), 'utf8'));

// biome-ignore lint/suspicious/noTemplateCurlyInString: Claude Code fills it in.
const HOOK = 'sh "${CLAUDE_PLUGIN_ROOT}/lib/launcher/hook.sh"';

/** A filter names one tool, so PowerShell needs a twin of each that names Bash. */
const forPowerShell = ({ hooks }) => ({
  matcher: 'PowerShell',
  hooks: hooks.map((hook) => ({ ...hook, if: hook.if.replace(/^Bash/, 'PowerShell') })),
});

export function marketplaceFile() {
  const marketplace = read('.claude-plugin/marketplace.json');
  const withTwins = Object.entries(read('hooks/hooks.json').hooks).flatMap(([event, groups]) => {
    const twins = groups.filter(({ matcher }) => matcher === 'Bash').map(forPowerShell);
    return twins.length > 0 ? [[event, [...groups, ...twins]]] : [];
  });
  marketplace.plugins[0].hooks = {
    SessionStart: [{ hooks: [{ type: 'command', shell: 'bash', command: HOOK, timeout: 30 }] }],
    Stop: [{ hooks: [{ type: 'command', shell: 'bash', command: `${HOOK} --quiet`, timeout: 30 }] }],
    ...Object.fromEntries(withTwins),
  };
  // As Biome would format it.
  const json = JSON.stringify(marketplace, null, 2);
  return `${json.replace(
    /(?<="args": )\[[^\]]*\]/g,
    (list) =>
      `[${JSON.parse(list)
        .map((arg) => JSON.stringify(arg))
        .join(', ')}]`,
  )}\n`;
}
