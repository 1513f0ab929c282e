/**
 * Who belongs, as a function of a set of statements, so that their order of arrival does not matter.
 *
 * - Pairing makes two devices admit each other. The members are whom this device reaches by such admissions.
 * - A revocation voids every statement of the revoked device but those that it keeps, and cuts its logs.
 * - Revocations that would void each other all stand: two devices that revoke each other are both out.
 */
import type { Member, Statement } from '../../lib/contracts/event-log.ts';
import { publicKeyToDeviceId } from '../../lib/device-key.ts';

export interface Said<Kind extends Statement['kind'] = Statement['kind']> {
  hash: string;
  author: string;
  time: number;
  statement: Extract<Statement, { kind: Kind }>;
}

export interface Membership {
  /** This device first. Revoked devices are listed; those that they admitted too late are not. */
  members: Member[];
  /** Every device that a chain of admissions reaches, void or not. Their statements are kept and passed on. */
  known: ReadonlySet<string>;
  counts(said: Said): boolean;
  /** The last event of a device's log that counts. */
  limit(device: string, log: string): number;
  /** Equal for equal limits. */
  fingerprint: string[];
}

type Admission = Said<'admit'> & { admitted: string };
type Revocation = Said<'revoke'>;

export function decideMembership(self: { id: string; key: string; name: string }, all: Said[]): Membership {
  const admissions = ofKind(all, 'admit').map((said) => ({
    ...said,
    admitted: publicKeyToDeviceId(said.statement.key),
  }));
  const known = reach(self.id, admissions, []);
  const revocations = ofKind(all, 'revoke').filter(({ author }) => known.has(author));
  const standing = findStanding(self.id, admissions, revocations);
  const admitted = reach(self.id, admissions, standing);
  const counts = (said: Said): boolean => admitted.has(said.author) && !isVoided(said, standing);
  const against = (device: string): Revocation[] =>
    standing.filter(({ statement }) => statement.device === device);

  const keyByDevice = new Map([[self.id, self.key]]);
  const nameByDevice = new Map([[self.id, self.name]]);
  for (const { statement } of all
    .filter(counts)
    .toSorted((a, b) => a.time - b.time || (a.hash < b.hash ? -1 : 1))) {
    if (statement.kind === 'name') nameByDevice.set(statement.device, statement.name);
    if (statement.kind !== 'admit') continue;
    const device = publicKeyToDeviceId(statement.key);
    keyByDevice.set(device, statement.key);
    nameByDevice.set(device, statement.name);
  }

  return {
    members: [...keyByDevice].map(([id, key]) => ({
      id,
      key,
      name: nameByDevice.get(id) ?? id,
      revoked: against(id).length > 0,
    })),
    known,
    counts,
    limit(device, log) {
      // A device never loses its own data, nor the logs that it held before it had any peer.
      if (device === self.id || !known.has(device)) return Infinity;
      if (!admitted.has(device)) return 0;
      return Math.min(...against(device).map(({ statement }) => statement.cuts[log] ?? 0));
    },
    fingerprint: [...standing.map(({ hash }) => hash), ...known.difference(admitted)].toSorted(),
  };
}

export function ofKind<Kind extends Statement['kind']>(all: Said[], kind: Kind): Said<Kind>[] {
  return all.filter((said): said is Said & Said<Kind> => said.statement.kind === kind);
}

function isVoided(said: Pick<Said, 'author' | 'hash'>, revocations: Revocation[]): boolean {
  return revocations.some(
    ({ statement }) => statement.device === said.author && !statement.keeps.includes(said.hash),
  );
}

function reach(self: string, admissions: Admission[], revocations: Revocation[]): Set<string> {
  const valid = admissions.filter((admission) => !isVoided(admission, revocations));
  return closure([self], (device) =>
    valid.filter(({ author }) => author === device).map(({ admitted }) => admitted),
  );
}

function findStanding(self: string, admissions: Admission[], revocations: Revocation[]): Revocation[] {
  const certain = reach(self, admissions, revocations);
  const doubtfulAdmissionsOf = (device: string): Admission[] =>
    certain.has(device) ? [] : admissions.filter(({ admitted }) => admitted === device);

  // What could void a revocation: one against it, or against an admission on which its author depends.
  const threatsByRevocation = new Map(
    revocations.map((revocation) => {
      const grounds = closure(doubtfulAdmissionsOf(revocation.author), ({ author }) =>
        doubtfulAdmissionsOf(author),
      );
      const threats = revocations.filter((other) =>
        [revocation, ...grounds].some((said) => isVoided(said, [other])),
      );
      return [revocation, threats];
    }),
  );
  const threatsTo = (revocation: Revocation): Revocation[] => threatsByRevocation.get(revocation) ?? [];

  const verdicts = new Map<Revocation, boolean>();
  function stands(revocation: Revocation): boolean {
    const known = verdicts.get(revocation);
    if (known !== undefined) return known;
    const prior = threatsTo(revocation).filter(
      (threat) => !closure([threat], threatsTo).has(revocation) && stands(threat),
    );
    const verdict = !isVoided(revocation, prior) && reach(self, admissions, prior).has(revocation.author);
    verdicts.set(revocation, verdict);
    return verdict;
  }
  return revocations.filter(stands);
}

function closure<T>(start: T[], next: (item: T) => T[]): Set<T> {
  const reached = new Set(start);
  for (const item of reached) for (const found of next(item)) reached.add(found);
  return reached;
}
