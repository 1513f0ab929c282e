export { OfflineCopy } from './offline-copy.ts';
export { wipe } from './wipe.ts';
