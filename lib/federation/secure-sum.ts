/** Every phase of secure aggregation between members in one process, for simulations and tests. */
import { confirmSurvivors, createMember, maskInput, revealShares, rosterOf, shareKeys } from './member.ts';
import { partOf } from './primitives.ts';
import { boxBytes, type Phase } from './protocol.ts';
import { unmaskSum } from './unmask.ts';

export interface SecureSum {
  sum: Float64Array;
  survivors: number[];
  /** What the aggregator saw of each survivor. */
  masked: Buffer[];
}

/** `inputs` are residues. A member that misses a phase sends nothing more. */
export async function aggregateInProcess(
  inputs: Float64Array[],
  minimumParticipants: number,
  misses: (member: number, phase: Phase) => boolean = () => false,
): Promise<SecureSum> {
  const terms = { taskId: 'in process', round: 1, modelId: '', minimumParticipants };
  const states = inputs.map((_, member) => createMember(terms, `person ${member}`));
  const staying = (members: number[], phase: Phase): number[] => members.filter((one) => !misses(one, phase));
  const bytes = (message: string): Buffer => Buffer.from(message, 'base64');

  const roster = states.map(({ advert }) => advert);
  const sharers = staying([...states.keys()], 'share');
  const shared = (await Promise.all(sharers.map((one) => shareKeys(states[one]!, { roster })))).map(bytes);
  const survivors = staying(sharers, 'mask');
  const masked = survivors.map((one) => {
    const boxes = shared.map((message) => partOf(message, one, boxBytes).toString('base64'));
    return bytes(maskInput(states[one]!, { sharers, boxes }, inputs[one]!));
  });
  const signers = staying(survivors, 'confirm');
  const signatures = signers.map((one) => confirmSurvivors(states[one]!, { survivors }));
  const revealed = staying(signers, 'unmask').map((one) =>
    bytes(revealShares(states[one]!, { survivors, signers, signatures })),
  );
  const transcript = { roster: rosterOf(states[survivors[0] ?? 0]!), sharers, survivors, masked, revealed };
  return { sum: await unmaskSum(transcript), survivors, masked };
}
