import assert from 'node:assert/strict';
import { test } from 'node:test';
import { diagramLabel } from '../../../lib/documents/diagrams/drawing.ts';
import { ADR, ADR_FILE, lint, mermaid } from '../samples.ts';

test('a title that holds "direction LR" stays a label, and is not read as a statement', async () => {
  const label = diagramLabel('Set direction LR or direction\tTB');
  assert.equal(label, 'Set direction#32;LR or direction#32;TB');
  const diagram = mermaid(`flowchart TD\n  a["${label}"] --> b`);
  assert.deepEqual(await lint(`${ADR}\n## Notes\n\n${diagram}\n`, ADR_FILE), []);
});
