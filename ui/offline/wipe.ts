import { dropFiles } from './kept-files.ts';
import { clearStorage, exclusively, readWaiting } from './storage.ts';

/** Takes the offline copy out of this browser, and tells whether check-ins are left. */
export function wipe({ keepsWaiting }: { keepsWaiting: boolean }): Promise<boolean> {
  return exclusively(async () => {
    await clearStorage({ keepsWaiting });
    await dropFiles();
    return (await readWaiting()).length > 0;
  });
}
