// Preloaded into a process to break it at a chosen change to the file system. See `withFault` in faults.ts.
const fs = require('node:fs');

const { under, calls, at, signal, code } = JSON.parse(process.env.PATHWAYS_TEST_FAULT);
const { writeSync } = fs;
const pathOfDescriptor = new Map();
let count = 0;

function strike(syscall, file) {
  count++;
  // A signal comes once. An error lasts, as a full disk does.
  if (signal ? count !== at : count < at) return;
  if (code) throw Object.assign(new Error(`${code}: injected, ${syscall} '${file}'`), { code, syscall });
  writeSync(2, `${signal}\n`);
  process.kill(process.pid, signal);
}

for (const name of new Set(['open', ...calls])) {
  const original = fs[`${name}Sync`];
  fs[`${name}Sync`] = (target, ...rest) => {
    const file = pathOfDescriptor.get(target) ?? String(target);
    const isChange = name !== 'open' || (calls.includes(name) && /[wa+]/.test(rest[0]));
    if (isChange && file.startsWith(under)) strike(name, file);
    const result = original(target, ...rest);
    if (name === 'open') pathOfDescriptor.set(result, file);
    return result;
  };
}
