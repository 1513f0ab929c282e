/**
 * The log says who takes part (participation.ts) and what that has cost (ledger.ts). `follow` starts and stops
 * a runner for each joined model to match it, the installed plugins and the mesh's coordinator.
 */
import { join } from 'node:path';
import type { Logger } from 'pino';
import type { Bus } from '../../lib/bus.ts';
import type { Params, Result } from '../../lib/contracts/index.ts';
import { trial, type LearnerStatus } from '../../lib/contracts/learner.ts';
import type { Plugin, PluginId } from '../../lib/contracts/plugin-manager.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import { readSecret, type Home } from '../../lib/home.ts';
import { instantToLocalDate } from '../../lib/sdk/local-date.ts';
import { coalesce } from '../../lib/serial.ts';
import type { Service } from '../../lib/service.ts';
import { openBudgetClock, type Clocks } from './budget-clock.ts';
import { createComputations } from './computations.ts';
import { createJobs } from './jobs.ts';
import { createLedger } from './ledger.ts';
import { createMeshSync } from './mesh-sync.ts';
import { openModelFolders, type Fetched, type ModelFolder } from './model-folder.ts';
import { createParticipation } from './participation.ts';
import type { Assignment, RunnerParts } from './runner.ts';
import { createRunners, isSameAssignment } from './runners.ts';
import { findSent, listSent } from './sent.ts';
import { describeLearner } from './status.ts';
import { busToTables } from './tables.ts';

export interface StartParts extends Clocks, Pick<RunnerParts, 'confineTo' | 'createParticipant'> {
  home: Home;
  bus: Pick<Bus, 'call' | 'emit'>;
  log: Pick<Logger, 'info' | 'warn'>;
}

/** What happens until this service is on the bus is announced to nobody. */
const joinMs = 1_000;
const retryMs = 5_000;
/** Changes are announced. This moves the budget's clock on, and makes up for a lost announcement. */
const lookMs = 600_000;
const ledgerRowsShown = 1_000;

export async function startLearner(parts: StartParts): Promise<Required<Service<'learner'>>> {
  const { home, bus, log } = parts;
  const key = createDeviceKey(Buffer.from(readSecret(home, 'device-seed'), 'hex'));
  const stopping = new AbortController();
  const folders = openModelFolders(join(home.state, 'learner', 'models'));
  const allFolders = (): ModelFolder[] => folders.names().map(folders.of);
  const onChange = (): void =>
    void bus.emit('learner.changed', {}).catch((err: unknown) => log.warn({ err }, 'change not announced'));

  const tables = busToTables(bus);
  const ledger = createLedger(tables, openBudgetClock(join(home.state, 'learner'), parts));
  const participation = createParticipation(tables, async () =>
    Object.keys((await bus.call('event-log.holdings', {})).heads),
  );
  const computations = createComputations(createJobs(tables.select, stopping.signal), async () => {
    const { timezone } = await bus.call('store.settings', {});
    return instantToLocalDate(parts.nowMs(), timezone ?? systemZone());
  });
  const syncMesh = createMeshSync(bus, log);
  const runners = createRunners(folders, {
    ...parts,
    key,
    ledger,
    computations,
    syncMesh,
    onChange,
    isStillAssigned: async (held) => (await assignments()).some((one) => isSameAssignment(one, held)),
  });

  const installed = (): Promise<Plugin[]> => bus.call('plugin-manager.list', { kind: 'model' });
  const stopped = () => bus.call('plugin-manager.stopped', { kind: 'model' });
  const coordinatorInUse = async (): Promise<string | null> =>
    (await bus.call('mesh.status', {})).settings.coordinator;
  let hasJoined = false;

  async function assignments(): Promise<Assignment[]> {
    const all = await participation.list();
    hasJoined = all.length > 0;
    const coordinator = hasJoined && (await coordinatorInUse());
    if (!coordinator) return [];
    const personTag = await participation.tag();
    return (await installed()).flatMap((plugin) =>
      all
        .filter(({ model }) => model === plugin.name)
        .map((joined) => ({ plugin, joined, coordinator, personTag })),
    );
  }

  const follow = coalesce(async () => runners.follow(await assignments()));
  let timer = setTimeout(look, joinMs);
  async function look(): Promise<void> {
    let againInMs = lookMs;
    try {
      await follow();
      await ledger.budget();
    } catch (err) {
      log.warn({ err }, 'participation not read');
      if (err instanceof ShenasError && err.kind === 'unavailable') againInMs = retryMs;
    }
    clearTimeout(timer);
    if (!stopping.signal.aborted) timer = setTimeout(look, againInMs);
  }

  async function requireModel(name: string): Promise<Plugin> {
    const plugin = (await installed()).find((one) => one.name === name);
    if (plugin) return plugin;
    const broken = (await stopped()).find((one) => one.name === name);
    if (broken) throw new ShenasError('corrupt', broken.problem);
    const cure = `Add it with \`shenasctl model add ${name}\`; \`shenasctl learn status\` lists those that are.`;
    throw new ShenasError('not-found', `The model ${name} is not installed. ${cure}`);
  }

  /** Weights fetched for another release of the plugin may mean other features. */
  async function weightsOf(plugin: Plugin): Promise<Fetched | null> {
    const fetched = folders.of(plugin.name).readWeights();
    return fetched && fetched.digest === (await computations.task(plugin, trial.parse({}))).digest
      ? fetched
      : null;
  }

  async function status(): Promise<LearnerStatus> {
    return describeLearner({
      coordinator: await coordinatorInUse(),
      devices: await bus.call('mesh.devices', {}),
      plugins: await installed(),
      stopped: await stopped(),
      joined: await participation.list(),
      ledger,
      runnerOf: runners.of,
      folderOf: folders.of,
      weightsOf,
    });
  }

  async function joinModel({
    model,
    confirmed,
    ...terms
  }: Params<'learner.join'>): Promise<Result<'learner.join'>> {
    const plugin = await requireModel(model);
    if (!terms.noise && !confirmed) {
      const cure = 'Join with noise, or set `confirmed` to go ahead.';
      throw new ShenasError(
        'invalid',
        `Without noise there is no epsilon: nothing bounds what a sum tells. ${cure}`,
      );
    }
    // A broken model is refused here, and not in its first round, days later.
    await computations.outlook(plugin, null);
    await computations.task(plugin, terms);
    const statusOf = async () => (await status()).models.find(({ name }) => name === model);
    const before = (await statusOf())?.joined;
    await participation.join(model, key.id, terms);
    await follow();
    onChange();
    const after = await statusOf();
    if (!after) throw new ShenasError('not-found', `The model ${model} was removed meanwhile. Add it again.`);
    return { model: after, takenOverFrom: before && !before.here ? before.deviceName : null };
  }

  async function leaveModel(model: string): Promise<Result<'learner.leave'>> {
    const left = (await participation.list()).some((joined) => joined.model === model);
    // A misspelt name must not pass for having left.
    await (left ? participation.leave(model) : requireModel(model));
    await follow();
    onChange();
    return { left };
  }

  /** Consent was for the plugin that is gone, and not for the next one of that name. */
  async function pluginChanged({ kind, name }: PluginId): Promise<void> {
    if (kind !== 'model') return;
    const isGone = ![...(await installed()), ...(await stopped())].some((one) => one.name === name);
    const trainsHere = (await participation.list()).some(
      ({ model, device }) => model === name && device === key.id,
    );
    if (isGone && trainsHere) await participation.leave(name);
    await look();
    onChange();
  }

  return {
    actions: {
      'learner.status': status,
      'learner.join': joinModel,
      'learner.leave': ({ model }) => leaveModel(model),
      async 'learner.predict'({ model }) {
        const plugin = await requireModel(model);
        return computations.outlook(plugin, (await weightsOf(plugin))?.shared ?? null);
      },
      'learner.budget': async () => ({
        ...(await ledger.budget()),
        ledger: (await ledger.rows()).slice(0, ledgerRowsShown),
      }),
      async 'learner.setBudget'({ epsilon }) {
        await ledger.setLimit(epsilon);
        onChange();
        return ledger.budget();
      },
      async 'learner.sent'({ model }) {
        if (model && !folders.names().includes(model)) await requireModel(model);
        return listSent(model ? [folders.of(model)] : allFolders());
      },
      'learner.sentUpdate': ({ id }) => findSent(allFolders(), id),
    },
    events: {
      async 'store.changed'({ tables: changed }) {
        const isOwn = (table: string): boolean => table.startsWith('config.learning_');
        if (changed.length === 0 || !changed.every(isOwn)) computations.dataChanged();
        if (changed.length > 0 && !changed.some(isOwn)) return;
        await look();
        onChange();
      },
      'plugin-manager.changed': pluginChanged,
      'mesh.changed': () => hasJoined && follow(),
    },
    async resume(service) {
      if (service !== 'store') return;
      computations.dataChanged();
      await look();
    },
    async stop() {
      clearTimeout(timer);
      await runners.pause();
      stopping.abort();
    },
  };
}

/** A system with a broken TZ names none. */
function systemZone(): string {
  const zone: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return !zone || zone === 'Etc/Unknown' ? 'UTC' : zone;
}
