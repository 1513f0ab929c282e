/** Whether this browser keeps an offline copy. All of its tabs share the choice. */

/** A wipe is noted before it begins, so that one which is cut short is finished at the next start. */
type Choice = 'on' | 'wiping' | 'wiping-but-check-ins' | 'check-ins-wait';
const choiceKey = 'shenas.offline';

const read = (): Choice | null => localStorage.getItem(choiceKey) as Choice | null;
const write = (choice: Choice): void => localStorage.setItem(choiceKey, choice);

/** Nothing of the offline copy is fetched until it is turned on. */
export const loadOffline = (): Promise<typeof import('./offline/index.ts')> => import('./offline/index.ts');

export const isCopyWanted = (): boolean => read() === 'on';

export const wantCopy = (): void => write('on');

/** Check-ins that outlasted a revoked token need the copy, which sends them. */
export function wantCopyIfCheckInsWait(): void {
  if (read() === 'check-ins-wait') wantCopy();
}

export function noteWipe({ keepsWaiting }: { keepsWaiting: boolean }): void {
  if (read() !== null && read() !== 'wiping') write(keepsWaiting ? 'wiping-but-check-ins' : 'wiping');
}

export async function finishWipe(): Promise<void> {
  const choice = read();
  if (choice !== 'wiping' && choice !== 'wiping-but-check-ins') return;
  const isAnyWaiting = await (await loadOffline()).wipe({ keepsWaiting: choice !== 'wiping' });
  if (isAnyWaiting) write('check-ins-wait');
  else localStorage.removeItem(choiceKey);
}
