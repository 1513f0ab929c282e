import { join } from 'node:path';
import { systemFolders } from './system-folders.ts';

/** For what all of a person's homes share, and can do without. */
export const userCache = join(systemFolders().cache, 'shenas');

/** Not Node's default, which lies in the temporary folder that other accounts can write to. */
export const compileCache = join(userCache, 'compiled');
