import { z } from 'zod';
import { federationLimits } from '../federation/limits.ts';
import { action, nothing } from './action.ts';
import { hex } from './ids.ts';
import { outlook } from './model.ts';
import { pluginId } from './plugin-manifest.ts';

const modelName = pluginId.shape.name;
const oneModel = z.object({ model: modelName });
const instant = z.iso.datetime();

/** Departures from a model's own terms. Only people who chose the same ones learn together. */
export const trial = z.object({
  noise: z.boolean().default(true),
  fromZero: z.boolean().default(false),
  /** The fewest participants of a round. Null is the model's own number. */
  minimum: z.int().min(2).max(federationLimits.participants).nullable().default(null),
});
export type Trial = z.infer<typeof trial>;

/** Over the last 365 days, for all models and all of the person's devices. */
export const budget = z.object({
  limit: z.number(),
  /** The epsilon of the rounds with noise. It says nothing of `roundsWithoutNoise`, which have none. */
  spent: z.number(),
  left: z.number(),
  delta: z.number(),
  rounds: z.int(),
  roundsWithoutNoise: z.int(),
  /** When the oldest of `rounds` stops counting. */
  renewsAt: instant.nullable(),
});
export type Budget = z.infer<typeof budget>;

export const ledgerRow = z.object({
  /** That of the update that was sent. */
  id: z.string(),
  model: z.string(),
  round: z.int(),
  device: z.string(),
  at: instant,
  noiseMultiplier: z.number(),
});
export type LedgerRow = z.infer<typeof ledgerRow>;

/** `counted`: in a published sum. `missed`: the round went on without this device. `failed`: no sum came of it. */
const roundResult = z.enum(['counted', 'missed', 'failed']);

export const pastRound = z.object({
  at: instant,
  round: z.int(),
  /** The version that was trained. */
  version: z.int(),
  result: roundResult,
  /** The id of the update, if one was sent. */
  sent: z.string().nullable(),
  participants: z.int().nullable(),
  reason: z.string().nullable(),
});
export type PastRound = z.infer<typeof pastRound>;

export const modelStatus = z.object({
  name: z.string(),
  title: z.string(),
  description: z.string(),
  /** False for a model that is joined or stopped, and cannot run on this device. */
  usable: z.boolean(),
  /** Null while taking part is off. `device` is the one that trains, and `here` says that it is this one. */
  joined: trial.extend({ device: z.string(), deviceName: z.string(), here: z.boolean() }).nullable(),
  /** What it is doing or waiting for, as a sentence. */
  activity: z.string(),
  problem: z.string().nullable(),
  /** As joined, or else as joining would have them. `roundsLeft` is null without noise. */
  terms: z
    .object({ noiseMultiplier: z.number(), minimumParticipants: z.int(), roundsLeft: z.int().nullable() })
    .nullable(),
  /** The latest weights from the coordinator. Devices with the same `fingerprint` hold the same numbers. */
  shared: z.object({ version: z.int(), fingerprint: z.string(), fetchedAt: instant }).nullable(),
  /** Updates sent by any of the person's devices, ever. */
  updatesSent: z.int(),
  /** This device's latest, newest first. */
  rounds: z.array(pastRound),
});
export type ModelStatus = z.infer<typeof modelStatus>;

export const learnerStatus = z.object({
  coordinator: z.string().nullable(),
  budget,
  models: z.array(modelStatus),
});
export type LearnerStatus = z.infer<typeof learnerStatus>;

export const sentSummary = z.object({
  /** The SHA-256 of the bytes that left. */
  id: hex(32),
  at: instant,
  model: z.string(),
  coordinator: z.string(),
  round: z.int(),
  version: z.int(),
  noiseMultiplier: z.number(),
  /** How many joined, and the fewest whose sum can be unmasked. */
  participants: z.int(),
  threshold: z.int(),
  examples: z.int(),
  bytes: z.int(),
});
export type SentSummary = z.infer<typeof sentSummary>;

const vectorParts = z.object({
  weightedDelta: z.array(z.number()),
  weight: z.number(),
  weightedDepartures: z.array(z.number()),
});

export const sentUpdate = sentSummary.extend({
  format: z.literal(1),
  /** Weighted and clipped. It did not leave the device. */
  clipped: vectorParts,
  /** With this device's share of the noise: its part of the sum. */
  noisy: vectorParts,
  /** The bytes that left, as base64. */
  masked: z.string(),
});
export type SentUpdate = z.infer<typeof sentUpdate>;

/** Models compute one at a time, and each may take two minutes. */
const computeMs = 600_000;

export const learnerActions = {
  'learner.status': action(nothing, learnerStatus, 60_000),
  /** Makes this device the one that trains. Without `noise` it wants `confirmed`. */
  'learner.join': action(
    trial.extend({ model: modelName, confirmed: z.boolean().default(false) }),
    z.object({ model: modelStatus, takenOverFrom: z.string().nullable() }),
    computeMs,
  ),
  /** For all of the person's devices. `left` is false if they were not taking part. */
  'learner.leave': action(oneModel, z.object({ left: z.boolean() }), 60_000),
  'learner.predict': action(oneModel, outlook, computeMs),
  'learner.budget': action(nothing, budget.extend({ ledger: z.array(ledgerRow) }), 60_000),
  'learner.setBudget': action(z.object({ epsilon: z.number().min(0).max(1000) }), budget, 60_000),
  /** The latest updates from this device, newest first. `result` is null while the round's end is not known. */
  'learner.sent': action(oneModel.partial(), z.array(sentSummary.extend({ result: roundResult.nullable() }))),
  /** By its id, or the start of it. */
  'learner.sentUpdate': action(
    z.object({ id: z.string().regex(/^[0-9a-f]{4,64}$/, 'give at least 4 characters of an id') }),
    sentUpdate,
  ),
};

/** Participation, weights, rounds or the budget changed. */
export const learnerEvents = { 'learner.changed': nothing };
