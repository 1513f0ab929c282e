import type { Logger } from 'pino';
import type { Bus } from '../../lib/bus.ts';
import type { Device, MeshStatus } from '../../lib/contracts/mesh.ts';
import { createDeviceKey, publicKeyToDeviceId } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import { readSecret, type Home } from '../../lib/home.ts';
import type { Service } from '../../lib/service.ts';
import { diagnose } from './doctor.ts';
import { busToLogPort } from './exchange/log-port.ts';
import { findDevice } from './find-device.ts';
import { Mesh } from './mesh.ts';
import type { JoinRequest } from './pairing/messages.ts';
import { decodeTicket, encodeTicket, newTicketCure } from './pairing/ticket.ts';
import { checkSettings } from './settings.ts';
import { openStateFile } from './state-file.ts';
import { describeMesh, listDevices, type LogFacts } from './status.ts';
import { exchangeNow, findPeers } from './sync-now.ts';

export interface StartParts {
  home: Home;
  bus: Pick<Bus, 'call' | 'emit'>;
  log: Pick<Logger, 'info' | 'warn'>;
  confineTo: string | undefined;
  nowMs(): number;
  /** Has the store apply what the log holds, and returns what it cannot. */
  apply(): Promise<LogFacts['waiting']>;
  /** Brings the canonical tables up to date. */
  derive(): Promise<unknown>;
}

const cycleMs = 60_000;

export async function startMesh(parts: StartParts): Promise<Required<Service<'mesh'>>> {
  const { home, bus, log, confineTo } = parts;
  const key = createDeviceKey(Buffer.from(readSecret(home, 'device-seed'), 'hex'));
  const file = openStateFile(home);
  const { state } = file;
  const eventLog = busToLogPort(bus, home.staging);
  const inBackground = (work: Promise<unknown>): void =>
    void work.catch((err: unknown) => log.warn({ err }, 'failed'));
  const onChange = (): void => inBackground(bus.emit('mesh.changed', {}));
  const mesh: Mesh = new Mesh({
    ...parts,
    key,
    file,
    eventLog,
    onChange,
    admit: (joiner) => admit(joiner).then(ownName),
  });
  let waiting: LogFacts['waiting'] = [];

  const devices = async (): Promise<Device[]> => listDevices(await eventLog.members());
  const find = async (reference = key.id): Promise<Device> => findDevice(await devices(), reference);
  const ownName = async (): Promise<string> => (await find()).name;
  const apply = async (): Promise<void> => void (waiting = await parts.apply());

  async function admit(device: Omit<JoinRequest, 'type' | 'proof'>): Promise<void> {
    await bus.call('event-log.admit', device);
    await mesh.follow();
    mesh.remember(`${publicKeyToDeviceId(device.key)}.${device.instance}`, device.endpoints);
    file.save();
    await mesh.reach?.announce();
  }

  async function status(): Promise<MeshStatus> {
    await mesh.follow();
    const { damaged } = await bus.call('event-log.status', {});
    const facts = {
      damaged,
      ours: await eventLog.holdings(),
      forks: await bus.call('event-log.forks', {}),
      waiting,
    };
    return { device: await find(), settings: state.settings, ...describeMesh(mesh, facts) };
  }

  async function assertMayPair(): Promise<void> {
    if (!(await find()).revoked) return;
    throw new ShenasError(
      'invalid',
      'This device was revoked. To pair this machine, start it with a new SHENAS_HOME.',
    );
  }

  async function join(
    text: string,
    name: string | undefined,
  ): Promise<{ inviter: Device; coordinator: string | null }> {
    const ticket = decodeTicket(text);
    const inviter = publicKeyToDeviceId(ticket.key);
    const known = (await devices()).find(({ id }) => id === inviter);
    await assertMayPair();
    if (known?.self)
      throw new ShenasError('invalid', 'This device made that ticket. Use it on the other device.');
    if (known?.revoked)
      throw new ShenasError('invalid', 'A revoked device made that ticket. Get one from another device.');

    const { askToJoin } = await import('./pairing/join.ts');
    const endpoints = (await mesh.open()).network.endpoints();
    const self = { instance: state.instance, name: name ?? (await ownName()), endpoints };
    const welcome = await askToJoin({ key, ticket, self, confineTo, log });
    if (welcome.repeated && known) {
      throw new ShenasError(
        'invalid',
        `This ticket has been used, and the two are paired. For a third device: ${newTicketCure}`,
      );
    }
    const coordinator = state.settings.coordinator === null ? ticket.coordinator : null;
    state.settings.coordinator ??= coordinator;
    await admit({ ...ticket, name: welcome.name });
    if (name) await bus.call('event-log.rename', { device: key.id, name });
    await mesh.cycle();
    await mesh.reach?.connect(`${inviter}.${ticket.instance}`);
    return { inviter: await find(inviter), coordinator };
  }

  function wake(): void {
    inBackground(mesh.cycle());
    // In case the store missed word of an event.
    if (mesh.members.length > 1) inBackground(apply());
  }

  await mesh.follow();
  wake();
  const timer = setInterval(wake, cycleMs);

  return {
    actions: {
      async 'mesh.invite'() {
        await assertMayPair();
        const { secret, expiresAt } = mesh.invitations.create();
        await mesh.cycle();
        const endpoints = (await mesh.open()).network.endpoints();
        const { instance, settings } = state;
        const ticket = encodeTicket({
          secret,
          key: key.publicKey,
          instance,
          endpoints,
          coordinator: settings.coordinator,
        });
        return { ticket, expiresAt: new Date(expiresAt).toISOString() };
      },
      'mesh.join': ({ ticket, name }) => join(ticket, name),
      'mesh.devices': devices,
      'mesh.find': ({ device }) => find(device),
      async 'mesh.rename'({ device, name }) {
        const { id } = await find(device);
        await bus.call('event-log.rename', { device: id, name });
        return find(id);
      },
      async 'mesh.revoke'({ device }) {
        const { id } = await find(device);
        await bus.call('event-log.revoke', { device: id });
        await mesh.follow();
        await mesh.reach?.announce();
        await apply();
        return find(id);
      },
      async 'mesh.sync'() {
        const before = mesh.received;
        await findPeers(mesh);
        await exchangeNow(mesh, eventLog);
        await apply();
        const held = JSON.stringify(await eventLog.holdings());
        await parts.derive();
        if (JSON.stringify(await eventLog.holdings()) !== held) await exchangeNow(mesh, eventLog);
        await apply();
        return { ...(await status()), received: mesh.received - before };
      },
      'mesh.status': status,
      'mesh.doctor': () => diagnose(mesh),
      async 'mesh.configure'(given) {
        const { coordinator = state.settings.coordinator, stun = state.settings.stun } = await checkSettings(
          given,
          {
            key,
            instance: state.instance,
            confineTo,
          },
        );
        state.settings = { coordinator, stun };
        file.save();
        onChange();
        await mesh.cycle();
        return state.settings;
      },
    },
    events: { 'event-log.changed': mesh.follow },
    resume: (service) => service === 'event-log' && wake(),
    async stop() {
      clearInterval(timer);
      await mesh.close();
    },
  };
}
