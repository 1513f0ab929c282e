import { runService } from '../../lib/service.ts';
import { startLearner } from './start.ts';

await runService('learner', ({ home, bus, log }) =>
  startLearner({
    home,
    bus,
    log,
    confineTo: process.env.SHENAS_MESH_HOST || undefined,
    nowMs: Date.now,
    runningMs: () => performance.now(),
    createParticipant: async (options) =>
      (await import('./rounds/participant.ts')).createParticipant(options),
  }),
);
