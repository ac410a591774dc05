export const DEFAULTS = { folder: 'Pictures', server: 'https://photos.example' };

export function loadConfig(readFile) {
  try {
    return { ...DEFAULTS, ...JSON.parse(readFile('tray.json')) };
  } catch {
    return DEFAULTS;
  }
}
