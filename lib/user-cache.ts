import { homedir } from 'node:os';
import { join } from 'node:path';

/** For what all of a person's homes share, and can do without. */
export const userCache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'shenas');

/** Not Node's default, which lies in the temporary folder that other accounts can write to. */
export const compileCache = join(userCache, 'compiled');
