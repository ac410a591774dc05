import assert from 'node:assert/strict';
import { test } from 'node:test';
import { slugify } from '../../../lib/documents/names/slug.ts';
import { branchName, DEFAULT_NAMING } from '../../../lib/documents/names/templates.ts';

const branchFor = (title) => branchName(DEFAULT_NAMING, { title, slug: slugify(title), repo: 'tray' });

test('Cyrillic and Greek are spelled out, and punctuation needs no mark', () => {
  assert.deepEqual(['Починить вход', 'Νέα σελίδα', 'Retry — “twice” 🎉'].map(branchFor), [
    'feat/pochinit-vkhod',
    'feat/nea-selida',
    'feat/retry-twice',
  ]);
});

test('titles that ASCII cannot spell get branches of their own', () => {
  const branches = ['修复上传重试', '修复 API', '删除 API', 'إصلاح', '로그인', '🎉', '🐛'].map(branchFor);
  assert.equal(new Set(branches).size, 7);
  for (const branch of branches) assert.match(branch, /^feat\/(issue|api)-[0-9a-f]{8}$/);
  assert.equal(branchFor('로그인'.normalize('NFD')), branches[4]);
});
