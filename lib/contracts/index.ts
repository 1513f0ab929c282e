import { z } from 'zod';
import { action, nothing } from './action.ts';
import { entryActions } from './entries.ts';
import { eventLogActions, eventLogEvents } from './event-log.ts';
import { gatewayActions } from './gateway.ts';
import { ingestionActions } from './ingestion.ts';
import { learnerActions, learnerEvents } from './learner.ts';
import { meshActions, meshEvents } from './mesh.ts';
import { pipeActions } from './pipes.ts';
import { pluginManagerActions, pluginManagerEvents } from './plugin-manager.ts';
import { storeActions, storeEvents } from './store.ts';
import { syncingActions, syncingEvents } from './syncing.ts';
import { telemetryActions, telemetryEvents } from './telemetry.ts';
import { transformsActions } from './transforms.ts';

/** Each relies only on those before it, so they stop in the reverse order. */
export const serviceNames = [
  'event-log',
  'plugin-manager',
  'store',
  'transforms',
  'ingestion',
  'mesh',
  'learner',
  'gateway',
] as const;
export type ServiceName = (typeof serviceNames)[number];

export const actions = {
  ...eventLogActions,
  ...storeActions,
  ...transformsActions,
  ...pluginManagerActions,
  ...ingestionActions,
  ...entryActions,
  ...pipeActions,
  ...syncingActions,
  ...meshActions,
  ...learnerActions,
  ...telemetryActions,
  ...gatewayActions,
};
export const events = {
  ...eventLogEvents,
  ...storeEvents,
  ...pluginManagerEvents,
  ...syncingEvents,
  ...meshEvents,
  ...learnerEvents,
  ...telemetryEvents,
};

/** Every service answers this, once it is ready. */
export const health = action(nothing, z.object({ pid: z.int() }), 2_000);

export type ActionName = keyof typeof actions;
export type Input<Name extends ActionName> = z.input<(typeof actions)[Name]['params']>;
export type Params<Name extends ActionName> = z.output<(typeof actions)[Name]['params']>;
export type Result<Name extends ActionName> = z.output<(typeof actions)[Name]['result']>;
export type EventName = keyof typeof events;
export type EventPayload<Name extends EventName> = z.output<(typeof events)[Name]>;
