import assert from 'node:assert/strict';
import { test } from 'node:test';
import { featureFinder } from '../../lib/planning/features.ts';

const LAYOUTS = {
  'src/': { 'src/auth/jwt/a.ts': 'src/auth', 'src/features/cart/a.ts': 'src/features/cart', 'src/index.ts': '' },
  'a monorepo': {
    'packages/api/src/auth/a.ts': 'packages/api/src/auth',
    'packages/util/src/index.ts': 'packages/util',
    'apps/web/pages/a.tsx': 'apps/web',
    'tools/cli/package.json': 'tools/cli',
    'tools/cli/main.js': 'tools/cli',
  },
  'no src/': { 'auth/a.go': 'auth', 'internal/store/a.go': 'internal/store', 'lib/a.js': 'lib', 'main.go': '' },
  'one Python package': {
    'shop/__init__.py': '',
    'shop/cart/__init__.py': 'shop/cart',
    'shop/pay/card/a.py': 'shop/pay',
  },
  Maven: {
    'src/main/java/com/acme/cart/A.java': 'src/main/java/com/acme/cart',
    'src/main/java/com/acme/pay/x/B.java': 'src/main/java/com/acme/pay',
  },
};

for (const [name, expected] of Object.entries(LAYOUTS)) {
  test(`feature folders in ${name}`, () => {
    const featureOf = featureFinder(Object.keys(expected));
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((file) => [file, featureOf(file)])), expected);
  });
}
