import type { SentUpdate } from '../../lib/contracts/learner.ts';
import type { JsonOption } from '../arguments.ts';
import { confirm, type YesOption } from '../confirm.ts';
import { withStack } from '../connect.ts';
import { advise, printLines } from '../lines.ts';
import { counted, print, printJson, shortId } from '../output.ts';
import { printListing } from '../table.ts';
import { budgetToLines, trialToText } from './learn-text.ts';

interface JoinOptions extends JsonOption, YesOption {
  noise: boolean;
  fromZero?: boolean;
  minimum?: number;
}

const noEpsilon =
  'Without noise there is no epsilon: your update is still masked, but nothing bounds what the sum of a round ' +
  'tells about you, and the budget does not stop these rounds.';

export async function join(name: string, options: JoinOptions): Promise<void> {
  const { noise, fromZero, minimum, json } = options;
  if (!noise) await confirm({ consequence: noEpsilon, question: `Join ${name} without noise?` }, options);
  const outcome = await withStack((bus) =>
    bus.call('learner.join', { model: name, noise, fromZero, minimum, confirmed: !noise }),
  );
  if (!noise && options.yes) advise(`Warning: ${noEpsilon}`);
  if (json) return printJson(outcome);
  const { joined, terms, activity, problem } = outcome.model;
  const trial = joined && trialToText(joined);
  const from = outcome.takenOverFrom === null ? '' : `, taking over from ${outcome.takenOverFrom}`;
  await printLines([
    `Joined ${name}. This device trains${from}.`,
    `In each round it sends one masked change to the weights, and no rows. The coordinator sees that you take ` +
      `part, and the sum of at least ${terms?.minimumParticipants} participants' changes.`,
    ...(terms?.roundsLeft == null
      ? []
      : [`The budget has room for ${counted(terms.roundsLeft, 'more round')}.`]),
    ...(trial ? [`This is a trial (${trial}): you learn only with people who chose the same.`] : []),
    problem ? `${problem} ${activity}` : activity,
  ]);
}

export async function leave(model: string, { json }: JsonOption): Promise<void> {
  const outcome = await withStack((bus) => bus.call('learner.leave', { model }));
  if (json) return printJson(outcome);
  await print(
    outcome.left
      ? `Left ${model}. This device sends nothing more, and your others stop once they have synced.`
      : `You were not taking part in ${model}.`,
  );
}

export async function sent(
  id: string | undefined,
  { model, json }: JsonOption & { model?: string },
): Promise<void> {
  if (id !== undefined) {
    const update = await withStack((bus) => bus.call('learner.sentUpdate', { id }));
    return json ? printJson(update) : printUpdate(update);
  }
  const updates = await withStack((bus) => bus.call('learner.sent', { model }));
  if (json) return printJson(updates);
  if (updates.length === 0) return print('This device has sent no update.');
  await printListing(
    updates.map(({ id, at, model, round, noiseMultiplier, bytes, result }) => ({
      id: id.slice(0, 12),
      at,
      model,
      round,
      noise: noiseMultiplier,
      bytes,
      result: result ?? 'not known yet',
    })),
  );
  advise('`shenasctl learn sent ID` shows one in full.');
}

async function printUpdate(update: SentUpdate): Promise<void> {
  const { clipped, noisy } = update;
  const row = (part: string, before: number, after = NaN) => ({
    part,
    clipped: before.toFixed(6),
    'with noise': after.toFixed(6),
  });
  await printLines([
    `Update ${update.id}`,
    `Sent to ${update.coordinator} at ${update.at}, for round ${update.round} of ${update.model}.`,
    `It trained version ${update.version} on ${counted(update.examples, 'example')}. ${update.participants} ` +
      `joined, and no sum of fewer than ${update.threshold} can be unmasked.`,
    '',
    'Before the masks, as it stayed on this device:',
  ]);
  await printListing([
    ...clipped.weightedDelta.map((value, at) =>
      row(`change to weight ${at}`, value, noisy.weightedDelta[at]),
    ),
    row('weight in the average', clipped.weight, noisy.weight),
    ...clipped.weightedDepartures.map((value, at) =>
      row(`error bin ${at}`, value, noisy.weightedDepartures[at]),
    ),
  ]);
  await printLines(['', `The ${counted(update.bytes, 'byte')} that left, as base64:`, update.masked]);
}

export async function budget(epsilon: number | undefined, { json }: JsonOption): Promise<void> {
  const report = await withStack(async (bus) => {
    if (epsilon !== undefined) await bus.call('learner.setBudget', { epsilon });
    return bus.call('learner.budget', {});
  });
  if (json) return printJson(report);
  await printLines([
    ...budgetToLines(report),
    ...(report.renewsAt ? [`The oldest round stops counting on ${report.renewsAt.slice(0, 10)}.`] : []),
  ]);
  if (epsilon !== undefined || report.ledger.length === 0) return;
  await print('');
  await printListing(
    report.ledger.map(({ at, model, round, device, noiseMultiplier }) => ({
      at,
      model,
      round,
      device: shortId(device),
      noise: noiseMultiplier,
    })),
  );
}
