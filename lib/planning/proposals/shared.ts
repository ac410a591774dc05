import { posix } from 'node:path';
import { unique } from '../../base/collections.ts';

const CHANGELOG = /^(?:change(?:s|log)|history|news|release[-_]?notes)\.(?:md|rst|txt)$|^changelog$/i;
const MANIFEST =
  /^(?:package\.json|pyproject\.toml|Cargo\.toml|go\.mod|Gemfile|composer\.json|requirements[\w-]*\.txt)$/;
const LOCKFILE = /^(?:package-lock\.json|pnpm-lock\.yaml|go\.sum|(?:yarn|bun|uv|poetry|Cargo|Gemfile|composer)\.lock)$/;

/** The names of files that many items touch, mostly in lines that merge. A bare name holds in every folder. */
export const sharedAmong = (files: readonly string[]): string[] =>
  unique(files.map((file) => posix.basename(file)))
    .filter((name) => [CHANGELOG, MANIFEST, LOCKFILE].some((kind) => kind.test(name)))
    .sort();
