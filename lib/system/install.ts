import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { noteWork, runCached } from '../launcher/cache.cjs';

interface Install {
  root: string;
  runCached: typeof runCached;
  noteWork: typeof noteWork;
}

/** The launcher describes the install to a bundle. Unbundled source, as under tsx, finds it by its own place. */
export function install(): Install {
  return Reflect.get(globalThis, Symbol.for('pathways.install')) ?? installOfSource();
}

function installOfSource(): Install {
  const require = createRequire(import.meta.url);
  const root = path.dirname(require.resolve('../../package.json'));
  return { root, ...require('../launcher/cache.cjs') };
}

export const installedPath = (...parts: string[]): string => path.join(install().root, ...parts);

export const dependencyPath = (file: string): string => createRequire(installedPath('package.json')).resolve(file);

export const readTemplate = (name: string): string => readFileSync(installedPath('templates', name), 'utf8');

export const installedVersion = (): string => JSON.parse(readFileSync(installedPath('package.json'), 'utf8')).version;
