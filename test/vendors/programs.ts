// Codex and Gemini CLI as installed here, set up to know only a scripted model.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { networkInterfaces } from 'node:os';
import path from 'node:path';

const SET_UP = {
  codex(sandbox, { url }) {
    sandbox.write(
      `${sandbox.home}/.codex/config.toml`,
      `model_provider = "scripted"
check_for_update_on_startup = false
[analytics]
enabled = false
[model_providers.scripted]
name = "scripted"
base_url = "${url}/v1"
env_key = "SCRIPTED_KEY"
request_max_retries = 0
stream_max_retries = 0
`,
    );
    return { SCRIPTED_KEY: 'not-a-key' };
  },
  gemini(sandbox, { url }) {
    sandbox.write(`${sandbox.home}/.gemini/settings.json`, {
      general: { enableAutoUpdate: false, enableAutoUpdateNotification: false, maxAttempts: 1 },
      privacy: { usageStatisticsEnabled: false },
      security: { auth: { selectedType: 'gemini-api-key' } },
      // Otherwise it first asks a model which model to ask.
      model: { name: 'gemini-2.5-pro' },
    });
    return { GEMINI_API_KEY: 'not-a-key', GOOGLE_GEMINI_BASE_URL: url };
  },
};

/** Inherits nothing, so no test can reach a real account. */
export function vendorEnvironment(vendor, sandbox, model) {
  assert.deepEqual(Object.keys(networkInterfaces()), ['lo'], 'Run these with: npm run test:executors');
  const programs = path.join(sandbox.scratch, 'programs');
  fs.mkdirSync(programs);
  fs.symlinkSync(path.join(import.meta.dirname, 'node_modules/.bin', vendor), path.join(programs, vendor));
  fs.symlinkSync(process.execPath, path.join(programs, 'node'));
  return {
    ...sandbox.env,
    PATH: [programs, '/usr/bin', '/bin'].join(path.delimiter),
    SHELL: '/bin/bash',
    ...SET_UP[vendor](sandbox, model),
  };
}
