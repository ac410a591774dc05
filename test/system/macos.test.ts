import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'node:test';
import { Sandbox } from '../support/sandbox.ts';

const skip = process.platform === 'win32' && 'its stand-in is a shell script';

test('a Mac knows its own dead process under a new host name, and judges none of another Mac', { skip }, () => {
  const sandbox = new Sandbox({ git: false });
  const onMac = (hardware, host, expression) => {
    fs.chmodSync(sandbox.write('ioreg', `#!/bin/sh\necho '  "IOPlatformUUID" = "${hardware}"'`), 0o755);
    const program = `import os from 'node:os';
      import { syncBuiltinESMExports } from 'node:module';
      os.hostname = () => '${host}';
      syncBuiltinESMExports();
      const { processTag, hasEnded } = await import('${import.meta.resolve('../../lib/files/process-tag.ts')}');
      Object.defineProperty(process, 'platform', { value: 'darwin' });
      console.log(${expression});`;
    const flags = ['--import', import.meta.resolve('tsx'), '--input-type=module', '--eval', program];
    return execFileSync(process.execPath, flags, { env: { PATH: sandbox.dir }, encoding: 'utf8' }).trim();
  };
  const tag = onMac('AAAA-1', 'laptop.local', 'processTag()');
  assert.doesNotMatch(tag, /AAAA/);
  assert.equal(onMac('AAAA-1', 'dhcp-17.example', `hasEnded('${tag}')`), 'true');
  assert.equal(onMac('BBBB-2', 'laptop.local', `hasEnded('${tag}')`), 'false');
});
