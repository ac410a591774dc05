import path from 'node:path';
import { kindOf, namesIn } from '../files/read.ts';
import type { StoreFiles } from './files.ts';

const BACKUP_FOLDER = 'backups';

/** Stages a copy of the store, less its lock and earlier copies. Call it before any change. Returns the copy's folder. */
export function backUp(files: StoreFiles, now: string): string {
  const target = `${BACKUP_FOLDER}/${now.replace(/\D/g, '')}`;
  const copy = (name: string): void => {
    const source = path.join(files.folder, name);
    if (kindOf(source) === 'folder') for (const child of namesIn(source)) copy(`${name}/${child}`);
    else files.put(`${target}/${name}`, files.bytes(name) ?? '');
  };
  for (const name of namesIn(files.folder)) if (name !== BACKUP_FOLDER && !name.startsWith('.lock')) copy(name);
  return target;
}
