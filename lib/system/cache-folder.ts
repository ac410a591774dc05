import { homedir } from 'node:os';
import path from 'node:path';

/** Where this platform keeps what a user's programs can make again. */
export function userCacheFolder(env = process.env, platform = process.platform): string {
  if (path.isAbsolute(env.XDG_CACHE_HOME ?? '')) return env.XDG_CACHE_HOME as string;
  if (platform === 'darwin') return path.join(homedir(), 'Library', 'Caches');
  return (platform === 'win32' && env.LOCALAPPDATA) || path.join(homedir(), '.cache');
}
