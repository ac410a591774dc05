import assert from 'node:assert/strict';
import test from 'node:test';
import { DEFAULTS, loadConfig } from '../src/boot/config.js';

test('the config file wins over the defaults', () => {
  const config = loadConfig(() => '{"folder":"Camera"}');
  assert.deepEqual(config, { ...DEFAULTS, folder: 'Camera' });
});
