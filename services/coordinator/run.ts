import { NatsError } from 'nats';
import type { Logger } from 'pino';
import type { z } from 'zod';
import { brokerToCaller, type Caller } from '../../lib/bus.ts';
import { coordinatorActions } from '../../lib/contracts/coordinator.ts';
import type { CoordinatorActions, CoordinatorServiceName } from '../../lib/contracts/coordinator.ts';
import { settingsInForce, type Settings } from '../../lib/coordinator-settings.ts';
import { ShenasError } from '../../lib/errors.ts';
import { coordinatorHomeAt, type Home } from '../../lib/home.ts';
import { runProcess } from '../../lib/service.ts';

export type CoordinatorBus = Caller<CoordinatorActions, CoordinatorServiceName>;

export interface CoordinatorContext {
  home: Home;
  bus: CoordinatorBus;
  log: Logger;
  settings: Settings;
}

type Handler = (params: unknown) => unknown;
type Result<Name extends keyof CoordinatorActions> = z.output<CoordinatorActions[Name]['result']>;

interface CoordinatorService<Name extends CoordinatorServiceName> {
  actions: {
    [A in Extract<keyof CoordinatorActions, `${Name}.${string}`>]: (
      params: z.output<CoordinatorActions[A]['params']>,
    ) => Result<A> | Promise<Result<A>>;
  };
  stop?(): void | Promise<void>;
}

export function runCoordinatorService<Name extends CoordinatorServiceName>(
  name: Name,
  start: (context: CoordinatorContext) => Promise<CoordinatorService<Name>>,
): Promise<void> {
  const home = coordinatorHomeAt();
  // A line for each call would let anybody fill the host's disk.
  return runProcess(
    { name, home, contracts: coordinatorActions, callLevel: 'debug' },
    async (broker, log) => {
      const bus = brokerToCaller(broker, coordinatorActions, home.role);
      const service = await start({ home, bus, log, settings: settingsInForce(home) });
      const handlers = Object.entries(service.actions as Record<string, Handler>);
      const actions = Object.fromEntries(
        handlers.map(([action, handler]) => [action, expectingOutages(handler)]),
      );
      return { ...service, actions };
    },
  );
}

/** JetStream fails every call while it elects a leader. That is no bug to log for each; the gateway reports it. */
function expectingOutages(handler: Handler): Handler {
  return async (params) => {
    try {
      return await handler(params);
    } catch (error) {
      if (!(error instanceof NatsError)) throw error;
      throw new ShenasError('unavailable', `JetStream failed (${error.message}). Check its servers.`);
    }
  };
}
