import assert from 'node:assert/strict';
import test from 'node:test';
import { createOutbox } from '../src/upload/outbox.js';
import { createUploader } from '../src/upload/uploader.js';

test('the outbox sends its photos in order, each with a token', async () => {
  const sent = [];
  const send = (photo, token) => sent.push(`${photo.name} ${token}`);
  const outbox = createOutbox(createUploader({ session: { token: () => 't' }, send }));
  outbox.add({ name: 'a.jpg' });
  outbox.add({ name: 'b.jpg' });
  await outbox.drain();
  assert.deepEqual(sent, ['a.jpg t', 'b.jpg t']);
});
