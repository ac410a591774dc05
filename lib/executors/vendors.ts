import type { Reader, Vendor } from './adapter.ts';
import { claude } from './claude.ts';
import { codex } from './codex.ts';
import { gemini } from './gemini.ts';
import { ownReader } from './own.ts';

export const VENDORS: ReadonlyMap<string, Vendor> = new Map(Object.entries({ claude, codex, gemini }));

/** Without a vendor, it reads an executor of the user's own. */
export const readerFor = (vendor = ''): Reader => VENDORS.get(vendor)?.reader() ?? ownReader();
