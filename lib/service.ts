/**
 * The one lifecycle of every service. `start` runs with the bus connected, and the service's actions appear
 * only when it has returned: answering is being ready. A failed start logs one `fatal` line and exits with
 * `startFailedExitCode`, unless its cause may pass, in which case pm2 tries again. On a signal the service
 * finishes the calls in hand, runs `stop`, and leaves the bus.
 */
import { Errors, type Context, type ServiceBroker } from 'moleculer';
import { pino, type Logger } from 'pino';
import { onServiceBack } from './bus-restarts.ts';
import { brokerToBus, createBroker, isBusOutage, parseOrExplain, type Bus } from './bus.ts';
import type { Action } from './contracts/action.ts';
import { actions, events } from './contracts/index.ts';
import type { ActionName, EventName, EventPayload, Params, Result, ServiceName } from './contracts/index.ts';
import { explainFullDisk, isDiskFull, messageOf, ShenasError } from './errors.ts';
import { commandOf, homeAt, type Home } from './home.ts';
import { housekeepingEveryMs, keepHouse } from './housekeeping.ts';
import { shrinkAtRest } from './resting-memory.ts';
import { createTelemetry, type Telemetry } from './telemetry.ts';
import { currentTrace, withTrace } from './trace.ts';

export interface ServiceContext {
  home: Home;
  bus: Bus;
  log: Logger;
}

export type Handlers<Names extends ActionName> = {
  [A in Names]: (params: Params<A>) => Result<A> | Promise<Result<A>>;
};

export interface Service<Name extends ServiceName> {
  actions: Handlers<Extract<ActionName, `${Name}.${string}`>>;
  events?: { [E in EventName]?: (payload: EventPayload<E>) => unknown };
  /** A service is back, from its own restart or the bus's. Its events and answers may have been lost. */
  resume?(service: string): unknown;
  stop?(): void | Promise<void>;
}

type Handler = (params: unknown) => unknown;

export const startFailedExitCode = 78;
const drainMs = 5_000;

export function runService<Name extends ServiceName>(
  name: Name,
  start: (context: ServiceContext) => Promise<Service<Name>>,
): Promise<void> {
  const home = homeAt();
  const telemetry = createTelemetry(name);
  return runProcess({ name, home, contracts: actions, callLevel: 'info', telemetry }, (broker, log) =>
    start({ home, bus: brokerToBus(broker), log }),
  );
}

export interface ProcessParts {
  name: string;
  home: Home;
  contracts: Record<string, Action>;
  /** `debug` keeps calls that went as they should out of the log. */
  callLevel: 'info' | 'debug';
  telemetry?: Telemetry;
}

/** What `runService` is for a device, for a service of any swarm. */
export async function runProcess(
  { name, home, contracts, callLevel, telemetry }: ProcessParts,
  start: (
    broker: ServiceBroker,
    log: Logger,
  ) => Promise<{ actions: object; events?: object } & Pick<Service<never>, 'resume' | 'stop'>>,
): Promise<void> {
  const log = pino(
    {
      base: { format: 1, service: name, pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      mixin: () => ({ trace: currentTrace() }),
    },
    // Through the stream and not the descriptor, so that a supervisor that wraps it sees every line.
    process.stdout,
  );
  const inHand = new Set<Promise<unknown>>();

  async function answer(
    action: string,
    contract: Action,
    handler: Handler,
    params: unknown,
  ): Promise<unknown> {
    const startedAt = performance.now();
    const work = (async () => handler(parseOrExplain(contract.params, params)))();
    inHand.add(work);
    try {
      const result = await work;
      log[callLevel]({ action, ms: Math.round(performance.now() - startedAt) }, 'answered');
      return result;
    } catch (thrown) {
      const error = explainFullDisk(thrown);
      if (error instanceof ShenasError) {
        log[callLevel === 'info' ? 'warn' : callLevel]({ action, kind: error.kind }, 'refused');
        throw new Errors.MoleculerError(error.message, 400, error.kind);
      }
      log.error({ action, err: error }, 'failed');
      const message = `${action} failed: ${messageOf(error)}. See \`${commandOf(home)} logs ${name}\`.`;
      throw new Errors.MoleculerError(message, 500, 'internal');
    } finally {
      inHand.delete(work);
    }
  }

  async function hear(event: EventName, handler: Handler, payload: unknown): Promise<void> {
    try {
      await handler(events[event].parse(payload));
    } catch (error) {
      log.error({ event, err: error }, 'failed');
    }
  }

  try {
    process.umask(0o077);
    // A fixed node id lets peers see a restart at once, and fail the calls that it lost.
    const broker = createBroker(home, name, telemetry?.options);
    telemetry?.attach(broker);
    let resume: Service<never>['resume'];
    onServiceBack(broker, (back) => {
      Promise.try(() => resume?.(back)).catch((err: unknown) => log.warn({ err }, 'not resumed'));
    });
    await broker.start();
    const service = await withTrace(() => start(broker, log));
    resume = service.resume;
    const traced = (work: (params: unknown) => Promise<unknown>) => (context: Context) =>
      withTrace(() => work(context.params), context.requestID ?? undefined, context.span);

    const offered = Object.entries(service.actions as Record<string, Handler>).map(([action, handler]) => [
      action.slice(name.length + 1),
      {
        tracing: { spanName: action },
        handler: traced((params) => answer(action, contracts[action] as Action, handler, params)),
      },
    ]);
    const heard = Object.entries((service.events ?? {}) as Record<string, Handler>).map(
      ([event, handler]) => [
        event,
        { context: true, handler: traced((payload) => hear(event as EventName, handler, payload)) },
      ],
    );
    broker.createService({
      name,
      actions: {
        ...Object.fromEntries(offered),
        health: { tracing: false, handler: () => ({ pid: process.pid }) },
        ...(telemetry && { measure: { tracing: false, handler: telemetry.measure } }),
      },
      events: Object.fromEntries(heard),
    });
    log.info('ready');
    shrinkAtRest();
    // Every home has one gateway.
    if (name.endsWith('gateway')) {
      const tidy = (): void =>
        void keepHouse(home).catch((err: unknown) => log.warn({ err }, 'home not tidied'));
      setInterval(tidy, housekeepingEveryMs).unref();
    }

    let stopping: Promise<void> | undefined;
    const stop = async (): Promise<void> => {
      await Promise.race([
        Promise.allSettled(inHand),
        new Promise((resolve) => setTimeout(resolve, drainMs)),
      ]);
      await service.stop?.();
      await telemetry?.flush();
      await broker.stop();
      log.info('stopped');
      process.exit(0);
    };
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void (stopping ??= stop()));
  } catch (error) {
    log.fatal({ err: error }, messageOf(explainFullDisk(error)));
    process.exit(isBusOutage(error) || isDiskFull(error) ? 1 : startFailedExitCode);
  }
}
