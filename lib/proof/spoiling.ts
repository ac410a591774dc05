// A test file that is made to fail shows whether a runner still runs it.

const CODE = /\.(?:[cm]?[jt]sx?|py|sh|bash|bats|go|rs|rb|java|kt|cs|php|exs|swift)$/;

export const canSpoil = (file: string): boolean => CODE.test(file);

/** Where possible it stays well-formed, or a linter or compiler in the same command would fail in the runner's place. */
export function spoilt(file: string, text: string): string {
  if (file.endsWith('.py')) return 'raise RuntimeError\n';
  if (/\.(?:ba)?sh$/.test(file)) return '#!/bin/sh\nexit 1\n';
  if (/\.[cm]?[jt]sx?$/.test(file)) return `throw new Error()${/;\r?$/m.test(text) ? ';' : ''}\n`;
  return '}) this is not a test {(\n';
}
