/**
 * One model's part in rounds. Each step reads the round in hand from disk, asks the coordinator what is due,
 * writes down what it is about to say, and then says it. So a crash at any point repeats a message or drops out.
 */
import { parseOrExplain } from '../../../lib/bus.ts';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { updateToVector, vectorToParts } from '../../../lib/federation/average.ts';
import { contribute } from '../../../lib/federation/contribution.ts';
import { confirmSurvivors, createMember, maskInput, revealShares } from '../../../lib/federation/member.ts';
import { rosterOf, shareKeys } from '../../../lib/federation/member.ts';
import { BrokenRound } from '../../../lib/federation/primitives.ts';
import type { Phase, PhaseInput, RoundStatus } from '../../../lib/federation/protocol.ts';
import { dequantise } from '../../../lib/federation/quantise.ts';
import { secureRandom } from '../../../lib/federation/random.ts';
import { modelToId, task as taskSchema, taskToId } from '../../../lib/federation/task.ts';
import type { LocalUpdate, SharedModel } from '../../../lib/federation/types.ts';
import { createSerial } from '../../../lib/serial.ts';
import { createRoundClient, type RoundClient } from './client.ts';
import { missed, outcomeOf, pastToEnding, recordOf, type Ending } from './records.ts';
import { openRoundFile, type RoundInHand } from './round-file.ts';
import type { Participant, ParticipantOptions } from './types.ts';

type Pause = Awaited<ReturnType<Participant['step']>>;

const shortestPauseMs = 50;
/** Timers stand still while a laptop sleeps, so a long wait is taken in pieces. */
const longestPauseMs = 30 * 60_000;
/** Between tries to join, each of which may train. */
const sittingOutMs = 1_000;
/** Longer than any round can be. */
const secretsKeptMs = 90 * 86_400_000;

export function createParticipant(
  options: ParticipantOptions,
  client: RoundClient = createRoundClient(options, options.task),
): Participant {
  const task = parseOrExplain(taskSchema, options.task);
  if (!options.personTag)
    throw new ShenasError('invalid', "The person's tag is empty. Give their shared secret.");
  const taskId = taskToId(task);
  const file = openRoundFile(options.storage, taskId);
  const serial = createSerial();
  let known: SharedModel = task.start;
  let knownId = modelToId(known);
  let trained: LocalUpdate | null = null;
  let refusedRound: number | undefined;

  async function step(): Promise<Pause> {
    let round = file.read();
    if (round && Date.now() - round.joinedAt > secretsKeptMs)
      round = await end(round, missed('The round never ended.'));
    const status = await client.status();
    if (status.modelId !== knownId) {
      const shared = await client.model();
      if (shared.version > 0 && modelToId(shared) !== knownId) await options.onVersion(shared);
      [known, knownId] = [shared, modelToId(shared)];
    }
    if (round && round.member.terms.round !== status.round) {
      const number = round.member.terms.round;
      round = await end(
        round,
        pastToEnding(
          round,
          status.past.find((past) => past.round === number),
        ),
      );
    }
    return round ? carryOn(round, status) : considerJoining(status);
  }

  async function considerJoining(status: RoundStatus): Promise<Pause> {
    const { round: number, modelId, checkInMs } = status;
    if (status.phase !== 'join' || status.hasJoined || number === refusedRound || modelId !== knownId) {
      return pause(checkInMs, 'the next round');
    }
    const info = { taskId, round: number, version: known.version, noiseMultiplier: task.noiseMultiplier };
    trained = (await options.mayTakePart(info)) ? await options.train(known) : null;
    if (!trained) return pause(Math.max(checkInMs, sittingOutMs), 'the next round');
    // An update of the wrong shape fails here, before others count on this device.
    updateToVector(task, known, trained);
    const terms = {
      taskId,
      round: number,
      modelId,
      minimumParticipants: task.minimumParticipants,
    };
    const round = { joinedAt: Date.now(), shared: known, member: createMember(terms, options.personTag) };
    return send(round, 'join', round.member.advert);
  }

  async function carryOn(round: RoundInHand, status: RoundStatus): Promise<Pause> {
    const { input, phase, checkInMs } = status;
    if (!status.hasJoined) {
      const mayStillJoin =
        phase === 'join' && !round.member.shared && status.modelId === round.member.terms.modelId;
      if (mayStillJoin) return send(round, 'join', round.member.advert);
      return dropOut(round, 'The round began without this device.');
    }
    if (!input) return pause(checkInMs, `the others, in the ${phase} phase`);
    if (input.phase === 'mask') return sendInput(round, input);
    let message: string;
    try {
      if (input.phase === 'share') message = await shareKeys(round.member, input);
      else if (input.phase === 'confirm') message = confirmSurvivors(round.member, input);
      else message = revealShares(round.member, input);
    } catch (error) {
      if (error instanceof BrokenRound) return dropOut(round, error.message);
      throw error;
    }
    return send(round, input.phase, message);
  }

  async function sendInput(
    round: RoundInHand,
    input: Extract<PhaseInput, { phase: 'mask' }>,
  ): Promise<Pause> {
    const update = round.input ? null : (trained ?? (await options.train(round.shared)));
    try {
      if (update) {
        const basis = { task, shared: round.shared, threshold: rosterOf(round.member).threshold };
        const { clipped, residues } = contribute(basis, update, secureRandom);
        maskInput(round.member, input, residues);
        const parts = {
          clipped: vectorToParts(task, clipped),
          noisy: vectorToParts(task, dequantise(residues)),
        };
        round.input = { examples: update.examples, ...parts, isAccepted: false };
        file.write(round);
      }
      if (round.input && !round.input.isAccepted) {
        await options.onSending(recordOf(task, round));
        round.input.isAccepted = true;
      }
    } catch (error) {
      return dropOut(round, messageOf(error));
    }
    if (!round.member.masked) return dropOut(round, 'There was no longer anything to train on.');
    return send(round, 'mask', round.member.masked.message);
  }

  async function send(round: RoundInHand, phase: Phase, message: string): Promise<Pause> {
    file.write(round);
    const refused = await client.answer(round.member.terms.round, phase, message);
    if (refused?.code === 'invalid' || refused?.code === 'repeat') {
      refusedRound = round.member.terms.round;
      return dropOut(round, refused.message);
    }
    // After any other refusal the round has moved on, and the next status says where to.
    return pause(0, `the others, in the ${phase} phase`);
  }

  async function dropOut(round: RoundInHand, reason: string): Promise<Pause> {
    await end(round, missed(reason));
    return pause(0, 'the next round');
  }

  async function end(round: RoundInHand, ending: Ending): Promise<null> {
    try {
      await options.onRound(outcomeOf(task, round, ending));
    } finally {
      file.remove();
      trained = null;
    }
    return null;
  }

  return {
    step: () => serial(step),
    latest: () => client.model(),
    leave: () =>
      serial(async () => {
        const round = file.read();
        if (round) await end(round, missed('This device left the round.'));
      }),
    close: () => client.close(),
  };
}

function pause(ms: number, waitingFor: string): Pause {
  return { againInMs: Math.ceil(Math.min(Math.max(ms, shortestPauseMs), longestPauseMs)), waitingFor };
}
