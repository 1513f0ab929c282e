import { readFileSync } from 'node:fs';
import { Errors, ServiceBroker, type BrokerOptions, type Span } from 'moleculer';
import type { z } from 'zod';
import { failCallsLostInRestarts, NatsTransporter } from './bus-restarts.ts';
import type { Action } from './contracts/action.ts';
import { actions, health } from './contracts/index.ts';
import type { EventName, EventPayload, ServiceName } from './contracts/index.ts';
import { measure, type Measures } from './contracts/telemetry.ts';
import { errorKinds, messageOf, ShenasError } from './errors.ts';
import { busFile, commandOf, readSecret, type Home, type Role } from './home.ts';
import { currentTrace, parentOfCall } from './trace.ts';

/** Calls to the services of one swarm: a device's, or a coordinator's. */
export interface Caller<Actions extends Record<string, Action>, Service extends string> {
  call<Name extends keyof Actions & string>(
    name: Name,
    params: z.input<Actions[Name]['params']>,
  ): Promise<z.output<Actions[Name]['result']>>;
  /** The process that answers for a service, or null. Waits up to `waitMs` for it to appear. */
  probe(service: Service, waitMs?: number): Promise<{ pid: number } | null>;
}

export interface Bus extends Caller<typeof actions, ServiceName> {
  /** Null while the service does not answer. */
  measure(service: ServiceName): Promise<Measures | null>;
  emit<Name extends EventName>(name: Name, payload: EventPayload<Name>): Promise<void>;
}

/** Bumped when a contract changes so that older processes must not hear it. */
const busFormat = 1;
/** Long enough to ride out a service's restart. */
const discoveryMs = 10_000;
const connectMs = 5_000;

export function createBroker(home: Home, nodeID: string, options?: BrokerOptions): ServiceBroker {
  const { port } = busFile.parse(JSON.parse(readFileSync(home.busFile, 'utf8')));
  const broker = new ServiceBroker({
    nodeID,
    namespace: `shenas${busFormat}`,
    logger: false,
    validator: false,
    internalServices: false,
    skipProcessEventRegistration: true,
    // Heartbeats are nearly all that an idle stack does.
    heartbeatInterval: 10,
    heartbeatTimeout: 25,
    transporter: new NatsTransporter({
      url: `nats://127.0.0.1:${port}`,
      token: readSecret(home, 'bus-token'),
      reconnectTimeWait: 250,
    }),
    ...options,
  });
  // Only a balancing strategy that is not used needs it, and it was most of an idle process's work.
  broker.getCpuUsage = async () => ({ avg: 0, usages: [] });
  failCallsLostInRestarts(broker);
  return broker;
}

export function brokerToBus(broker: ServiceBroker): Bus {
  return {
    ...brokerToCaller(broker, actions, 'device'),
    measure: (service) =>
      broker
        .call(`${service}.measure`, {}, { timeout: measure.timeoutMs })
        .then(measure.result.parse, () => null),
    emit: async (name, payload) =>
      void (await broker.broadcast(name, payload, { requestID: currentTrace() })),
  };
}

export function brokerToCaller<Actions extends Record<string, Action>>(
  broker: ServiceBroker,
  contracts: Actions,
  role: Role,
): Caller<Actions, string> {
  async function request(name: string, contract: Action, params: unknown, waitMs: number): Promise<unknown> {
    const service = name.slice(0, name.indexOf('.'));
    const checked = parseOrExplain(contract.params, params);
    try {
      const deadline = Date.now() + waitMs;
      const options = { timeout: contract.timeoutMs, parentSpan: parentOfCall() as Span };
      for (;;) {
        const isLastTry = Date.now() >= deadline;
        try {
          if (isLastTry || broker.registry.actions.isAvailable(name)) {
            return contract.result.parse(await broker.call(name, checked, options));
          }
        } catch (error) {
          // A service that is starting again has not run the call, so it is safe to repeat.
          if (isLastTry || !isNotOffered(error)) throw error;
        }
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    } catch (error) {
      throw busErrorToShenasError(error, service, commandOf({ role }));
    }
  }
  return {
    call: <Name extends keyof Actions & string>(name: Name, params: unknown) =>
      request(name, contracts[name] as Action, params, discoveryMs) as Promise<
        z.output<Actions[Name]['result']>
      >,
    probe: (service, waitMs = 0) =>
      request(`${service}.health`, health, {}, waitMs).then(health.result.parse, () => null),
  };
}

/** Joins the bus without offering a service, as the CLI does. */
export async function connectBus(home: Home): Promise<Bus & { close(): Promise<void> }> {
  const broker = await connectBroker(home);
  return { ...brokerToBus(broker), close: () => broker.stop() };
}

export async function connectBroker(home: Home): Promise<ServiceBroker> {
  // Nobody calls a client, so it need not linger for late calls as it leaves.
  const broker = createBroker(home, `client-${crypto.randomUUID()}`, { registry: { stopDelay: 0 } });
  let timer: NodeJS.Timeout | undefined;
  const gaveUp = new Promise<never>((_, reject) => {
    const message = `The message bus does not answer. Start shenas with \`${commandOf(home)} up\`.`;
    timer = setTimeout(() => reject(new ShenasError('unavailable', message)), connectMs);
  });
  try {
    // Moleculer's start always waits 500 ms for other nodes. A call waits for its own service, so one is enough.
    const heard = new Promise((resolve) => broker.localBus.once('$node.connected', resolve));
    await Promise.race([broker.start(), heard, gaveUp]);
  } catch (error) {
    await broker.stop();
    throw error;
  } finally {
    clearTimeout(timer);
  }
  return broker;
}

export function parseOrExplain<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(({ path, message }) => `${path.join('.') || 'input'}: ${message}`);
  throw new ShenasError('invalid', `${faults.join('; ')}. Correct it and try again.`);
}

/** A call failed because a service, or one that it called in turn, was away. */
export function isBusOutage(error: unknown): boolean {
  return (
    error instanceof ShenasError &&
    error.kind === 'unavailable' &&
    error.cause instanceof Errors.MoleculerError
  );
}

function isNotOffered(error: unknown): boolean {
  return error instanceof Errors.ServiceNotFoundError || error instanceof Errors.ServiceNotAvailableError;
}

function busErrorToShenasError(error: unknown, service: string, command: string): ShenasError {
  const kind = errorKinds.find((known) => error instanceof Errors.MoleculerError && error.type === known);
  if (kind) return new ShenasError(kind, messageOf(error), { cause: error });
  const cure = `Run \`${command} up\`; \`${command} logs ${service}\` shows what happened.`;
  const message = `The ${service} service did not answer (${messageOf(error)}). ${cure}`;
  return new ShenasError('unavailable', message, { cause: error });
}
