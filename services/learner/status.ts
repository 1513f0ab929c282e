import type { LearnerStatus, LedgerRow, ModelStatus } from '../../lib/contracts/learner.ts';
import type { Device } from '../../lib/contracts/mesh.ts';
import type { Plugin, StoppedPlugin } from '../../lib/contracts/plugin-manager.ts';
import { sha256 } from '../../lib/device-key.ts';
import { messageOf } from '../../lib/errors.ts';
import type { Ledger } from './ledger.ts';
import type { Fetched, ModelFolder } from './model-folder.ts';
import type { Joined } from './participation.ts';
import type { Runner } from './runner.ts';

export interface StatusParts {
  coordinator: string | null;
  devices: Device[];
  plugins: Plugin[];
  stopped: StoppedPlugin[];
  joined: Joined[];
  ledger: Ledger;
  runnerOf(model: string): Runner | undefined;
  folderOf(model: string): ModelFolder;
  weightsOf(plugin: Plugin): Promise<Fetched | null>;
}

const roundsShown = 10;

export async function describeLearner(parts: StatusParts): Promise<LearnerStatus> {
  const { coordinator, plugins, stopped, joined, ledger } = parts;
  const names = [
    ...plugins.map(({ name }) => name),
    ...stopped.map(({ name }) => name),
    ...joined.map(({ model }) => model),
  ];
  const rows = await ledger.rows();
  const models = await Promise.all(
    [...new Set(names)].sort().map((name) => describeModel(name, rows, parts)),
  );
  return { coordinator, budget: await ledger.budget(), models };
}

async function describeModel(name: string, rows: LedgerRow[], parts: StatusParts): Promise<ModelStatus> {
  const plugin = parts.plugins.find((one) => one.name === name);
  const runner = parts.runnerOf(name);
  const joined = describeJoined(name, parts);
  const status: ModelStatus = {
    name,
    title: plugin?.title ?? name,
    description: plugin?.description ?? '',
    usable: plugin !== undefined,
    joined,
    activity: runner?.activity() ?? idleReason(joined, plugin, parts),
    problem: runner?.problem() ?? parts.stopped.find((one) => one.name === name)?.problem ?? null,
    terms: null,
    shared: null,
    updatesSent: rows.filter(({ model }) => model === name).length,
    rounds: [],
  };
  if (parts.devices.some(({ id, revoked }) => revoked && id === joined?.device)) {
    status.problem = `The device that trained is revoked. Take over with \`shenasctl learn join ${name}\`.`;
  }
  try {
    status.terms = await termsOf(plugin, joined, parts.ledger);
    status.rounds = parts.folderOf(name).readHistory().rounds.slice(0, roundsShown);
    const fetched = plugin && (await parts.weightsOf(plugin));
    if (fetched) status.shared = describeWeights(fetched);
  } catch (error) {
    status.problem = messageOf(error);
  }
  return status;
}

function describeJoined(name: string, { joined, devices }: StatusParts): ModelStatus['joined'] {
  const found = joined.find(({ model }) => model === name);
  if (!found) return null;
  const { device, noise, fromZero, minimum } = found;
  const trainer = devices.find(({ id }) => id === device);
  const deviceName = trainer?.name ?? device.slice(0, 8);
  return { noise, fromZero, minimum, device, deviceName, here: trainer?.self ?? false };
}

function idleReason(joined: ModelStatus['joined'], plugin: Plugin | undefined, parts: StatusParts): string {
  if (!joined) return 'Not taking part: nothing is sent.';
  if (!plugin) return 'The model does not run on this device.';
  if (parts.coordinator) return 'Starting.';
  return 'This device sends nothing until it has a coordinator: `shenasctl coordinator use URL`.';
}

async function termsOf(
  plugin: Plugin | undefined,
  joined: ModelStatus['joined'],
  ledger: Ledger,
): Promise<ModelStatus['terms']> {
  const declared = plugin?.model?.federation;
  if (!declared) return null;
  const noiseMultiplier = joined?.noise === false ? 0 : declared.noiseMultiplier;
  return {
    noiseMultiplier,
    minimumParticipants: joined?.minimum ?? declared.minimumParticipants,
    roundsLeft: noiseMultiplier === 0 ? null : await ledger.roundsLeft(noiseMultiplier),
  };
}

function describeWeights({ shared, fetchedAt }: Fetched): ModelStatus['shared'] {
  const fingerprint = sha256(Buffer.from(JSON.stringify([shared.weights, shared.histogram]))).slice(0, 16);
  return { version: shared.version, fingerprint, fetchedAt };
}
