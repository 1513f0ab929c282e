import type { Bus } from '../../../lib/bus.ts';
import type { correctionActions } from '../../../lib/contracts/corrections.ts';
import { createSerial } from '../../../lib/serial.ts';
import type { Handlers } from '../../../lib/service.ts';
import { listAccounts, mergeAccount, splitAccount } from '../corrections/accounts.ts';
import { deleteCategoryRule, listCategoryRules, setCategoryRule } from '../corrections/category-rules.ts';
import { correct, listCorrections, revertCorrection } from '../corrections/corrections.ts';
import { getSourceOrder, setSourceOrder } from '../corrections/source-order.ts';
import { busToTables } from '../corrections/tables.ts';

export function correctionHandlers(bus: Bus): Handlers<keyof typeof correctionActions> {
  const tables = busToTables(bus);
  // Each change reads what is stored before it writes.
  const serial = createSerial();
  return {
    'ingestion.listCorrections': ({ kind }) => listCorrections(tables, kind),
    'ingestion.correct': (params) =>
      serial(async () => {
        const { device } = await bus.call('event-log.status', {});
        return correct(tables, params, { device, nowMs: Date.now() });
      }),
    'ingestion.revertCorrection': (params) => serial(() => revertCorrection(tables, params)),
    'ingestion.listCategoryRules': () => listCategoryRules(tables),
    'ingestion.setCategoryRule': (rule) => serial(() => setCategoryRule(tables, rule)),
    'ingestion.deleteCategoryRule': ({ text }) => serial(() => deleteCategoryRule(tables, text)),
    'ingestion.listAccounts': () => listAccounts(tables),
    'ingestion.mergeAccount': (alias) => serial(() => mergeAccount(tables, alias)),
    'ingestion.splitAccount': ({ account }) => serial(() => splitAccount(tables, account)),
    'ingestion.getSourceOrder': () => getSourceOrder(tables),
    async 'ingestion.setSourceOrder'({ sources }) {
      const installed = await bus.call('plugin-manager.list', { kind: 'pipe' });
      const offered = await bus.call('plugin-manager.available', { kind: 'pipe' });
      return setSourceOrder(
        tables,
        sources,
        [...installed, ...offered].map(({ name }) => name),
      );
    },
  };
}
