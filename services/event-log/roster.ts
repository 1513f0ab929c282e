import type { Member } from '../../lib/contracts/event-log.ts';
import { publicKeyToDeviceId, type DeviceKey } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { HeldLogs } from './held-logs.ts';
import { ofKind } from './membership.ts';

/** The statements that this device makes about others. */
export interface Roster {
  members(): Member[];
  admit(device: { key: string; name: string }): void;
  rename(device: string, name: string): void;
  revoke(device: string): void;
}

export function createRoster(logs: HeldLogs, own: DeviceKey): Roster {
  const members = (): Member[] => logs.verdict.members;

  function requireMember(device: string): Member {
    const member = members().find(({ id }) => id === device);
    if (member) return member;
    throw new ShenasError(
      'not-found',
      `No device has the id ${device}. \`shenasctl device list\` shows them.`,
    );
  }

  function admit(key: string, name: string): void {
    const isSaid = ofKind(logs.statements.all(), 'admit').some(
      ({ author, statement }) => author === own.id && statement.key === key,
    );
    if (!isSaid) logs.append([{ statement: { kind: 'admit', key, name } }]);
  }

  return {
    members,

    admit({ key, name }) {
      const revoked = members().find(
        ({ id, revoked }) => revoked && [own.id, publicKeyToDeviceId(key)].includes(id),
      );
      if (revoked) {
        const cure = 'To pair that machine again, start it with a new, empty SHENAS_HOME.';
        throw new ShenasError(
          'invalid',
          `The device "${revoked.name}" was revoked, which is for good. ${cure}`,
        );
      }
      // A log folder that was put into a new home holds logs of an earlier key, and those must travel too.
      for (const { owner } of logs.chains) {
        if (owner && !logs.verdict.known.has(owner.device))
          admit(owner.key, `earlier key ${owner.device.slice(0, 8)}`);
      }
      admit(key, name);
    },

    rename(device, name) {
      if (requireMember(device).name !== name) logs.append([{ statement: { kind: 'name', device, name } }]);
    },

    revoke(device) {
      if (device === own.id) {
        throw new ShenasError(
          'invalid',
          'A device cannot revoke itself. Revoke it from one of your other devices.',
        );
      }
      if (requireMember(device).revoked) return;
      const theirs = logs.chains.filter(({ owner }) => owner?.device === device);
      const cuts = Object.fromEntries(theirs.map(({ id, length }) => [id, length]));
      const keeps = logs.statements.all().flatMap(({ author, hash }) => (author === device ? hash : []));
      logs.append([{ statement: { kind: 'revoke', device, cuts, keeps } }]);
    },
  };
}
