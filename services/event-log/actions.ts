import { assertStaged, type Home } from '../../lib/home.ts';
import type { Service } from '../../lib/service.ts';
import type { EventLog } from './event-log.ts';

export function eventLogToActions(
  eventLog: EventLog,
  home: Home,
  onChange: (change: { received: boolean }) => void,
): Service<'event-log'>['actions'] {
  function announce(received: boolean): Record<string, never> {
    onChange({ received });
    return {};
  }

  return {
    'event-log.append': ({ changes, erase }) => {
      for (const { stagedFile } of changes) assertStaged(home, stagedFile);
      eventLog.append(changes, erase);
      announce(erase !== undefined);
      return { cursors: eventLog.status().cursors };
    },
    'event-log.read': ({ after, whole }) => eventLog.read(after, whole),
    'event-log.verify': () => eventLog.verify(),
    'event-log.status': () => eventLog.status(),

    'event-log.members': () => eventLog.members(),
    'event-log.admit': (device) => {
      eventLog.admit(device);
      return announce(false);
    },
    'event-log.rename': ({ device, name }) => {
      eventLog.rename(device, name);
      return announce(false);
    },
    'event-log.revoke': ({ device }) => {
      eventLog.revoke(device);
      return announce(true);
    },

    'event-log.holdings': () => eventLog.holdings(),
    'event-log.forks': () => eventLog.forks(),
    'event-log.compare': ({ heads }) => eventLog.compare(heads),
    'event-log.statements': () => eventLog.statements(),
    'event-log.acceptStatements': ({ records }) => (eventLog.acceptStatements(records) ? announce(true) : {}),
    'event-log.export': (request) => eventLog.export(request),
    'event-log.accept': (parcel) => {
      for (const { payloadFile } of parcel.events) if (payloadFile) assertStaged(home, payloadFile);
      const receipt = eventLog.accept(parcel);
      if (receipt.stored > 0 || receipt.witness) announce(true);
      return receipt;
    },
  };
}
