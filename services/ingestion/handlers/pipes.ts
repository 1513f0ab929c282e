import type { pipeActions } from '../../../lib/contracts/pipes.ts';
import type { Handlers } from '../../../lib/service.ts';
import type { LivePipes } from '../live/live-pipes.ts';

export function pipeHandlers(live: LivePipes): Handlers<keyof typeof pipeActions> {
  return {
    'ingestion.getPipeForm': live.getPipeForm,
    'ingestion.configurePipe': live.configurePipe,
    'ingestion.signInPipe': live.signInPipe,
    'ingestion.signOutPipe': live.signOutPipe,
    'ingestion.syncPipe': live.syncPipe,
  };
}
