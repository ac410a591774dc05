import { SLUG_PATTERN } from './slug.ts';

export interface Pid {
  prefix: string;
  number: number;
}

const PREFIX_PATTERN = '[A-Z][A-Z0-9]*';
export const NUMBER_PATTERN = '[1-9][0-9]{0,14}';

/** Other ids start with these, and would be taken for PIDs. */
export const RESERVED_PREFIXES = ['ADR', 'GH', 'ISS', 'QUE', 'S', 'SOL'];

export const formatPid = ({ prefix, number }: Pid): string => `${prefix}-${number}`;

export const subId = (pid: string, row: number): string => `${pid}.${row}`;

export function parsePid(text: string): Pid | undefined {
  const [, prefix, number] = new RegExp(`^(${PREFIX_PATTERN})-(${NUMBER_PATTERN})$`).exec(text) ?? [];
  return prefix ? { prefix, number: Number(number) } : undefined;
}

const ADR_FOLDER = 'docs/adr';

export const adrPath = (pid: string, slug: string, feature = ''): string =>
  [feature, ADR_FOLDER, `${pid}-${slug}.md`].filter(Boolean).join('/');

export const isInAdrFolder = (file: string): boolean => /(?:^|[\\/])docs[\\/]adr[\\/][^\\/]+\.md$/.test(file);

/** The feature folder that an ADR sits in: empty at the root. */
export const featureOfAdr = (file: string): string => file.replace(/\/?docs\/adr\/[^/]+$/, '');

export const baseName = (file: string): string =>
  file.slice(Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1);

export function parseAdrName(file: string): (Pid & { slug: string }) | undefined {
  const pattern = new RegExp(`^(${PREFIX_PATTERN})-(${NUMBER_PATTERN})-(${SLUG_PATTERN})\\.md$`);
  const [, prefix, number, slug] = pattern.exec(baseName(file)) ?? [];
  return prefix && slug ? { prefix, number: Number(number), slug } : undefined;
}
