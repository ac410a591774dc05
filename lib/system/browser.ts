import { loadSpawn } from './spawn.ts';

/** Where there is no desktop, nothing happens: the URL is printed either way. */
export async function openInBrowser(url: string): Promise<void> {
  const spawn = await loadSpawn();
  const hasDesktop = process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const opener =
    process.env.BROWSER ||
    ({ darwin: 'open', win32: 'explorer' } as Record<string, string>)[process.platform] ||
    (hasDesktop && 'xdg-open');
  if (opener)
    spawn(opener, [url], { stdio: 'ignore', detached: true })
      .on('error', () => {})
      .unref();
}
