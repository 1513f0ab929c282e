import type { ForgetReport, Forgetting } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { confirm, type YesOption } from '../confirm.ts';
import { withStack } from '../connect.ts';
import { advise, printLines } from '../lines.ts';
import { counted, print, printJson, withProgress } from '../output.ts';
import { renderTable, type Row } from '../table.ts';

type ForgetOptions = Omit<Forgetting, 'source'> & YesOption & JsonOption & { dryRun?: boolean };

const widestCell = 40;

export async function forget(source: string, options: ForgetOptions): Promise<void> {
  const { table, where, containing, dryRun, json } = options;
  // An unset shell variable must not widen the choice to the whole source.
  for (const [flag, value] of Object.entries({ table, where, containing })) {
    if (value?.trim() === '')
      throw new ShenasError('invalid', `--${flag} is empty. Give it a value, or leave it out.`);
  }
  const forgetting = { source, table, where, containing };
  await withStack(async (bus) => {
    const preview = await withProgress('Looking for the rows', () =>
      bus.call('store.previewForget', forgetting),
    );
    if (dryRun) {
      if (json) return printJson(preview);
      const verdict = `This would erase ${sizeOf(preview)}, for good and on every device. Nothing was erased.`;
      return printLines([...previewToLines(preview), verdict]);
    }
    // Beside the question, which the person must not answer blind because stdout is redirected.
    if (!options.yes) advise(...previewToLines(preview));
    const consequence = `This erases ${sizeOf(preview)} of ${source} for good and on every device, earlier versions included.`;
    await confirm({ consequence, question: 'Erase?' }, options);

    const report = await withProgress('Erasing', () => bus.call('store.forget', forgetting));
    const tables = report.tables.map(({ table: name, rows }) => ({ table: name, rows }));
    // Without the samples: what was just erased should not live on in a script's log.
    if (json) return printJson({ tables });
    await printLines(tables.map((one) => `${one.table}: ${counted(one.rows, 'row')}`));
    await print(`Erased ${sizeOf(report)} here. Your other devices do the same when they next sync.`);
  });
}

function sizeOf({ tables }: ForgetReport): string {
  return counted(
    tables.reduce((sum, { rows }) => sum + rows, 0),
    'row',
  );
}

export function previewToLines({ tables }: ForgetReport): string[] {
  return tables.flatMap(({ table, rows, sample }) => [
    `${table}: ${counted(rows, 'row')}${sample.length > 0 && sample.length < rows ? ', such as' : ''}`,
    ...(sample.length > 0 ? renderTable(sample.map(shortened)).split('\n') : ['']),
  ]);
}

function shortened(row: Row): Row {
  const shorten = (value: unknown): unknown => {
    const characters = typeof value === 'string' ? [...value] : [];
    return characters.length > widestCell ? `${characters.slice(0, widestCell - 1).join('')}…` : value;
  };
  return Object.fromEntries(Object.entries(row).map(([name, value]) => [name, shorten(value)]));
}
