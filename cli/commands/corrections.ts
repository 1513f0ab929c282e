import type { Correction, CorrectionKind } from '../../lib/contracts/corrections.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { counted, print, printJson } from '../output.ts';
import { printListing } from '../table.ts';

interface RowOptions extends JsonOption {
  source?: string;
}

const fieldByOption: Record<string, string> = {
  hide: 'hidden',
  duration: 'duration_s',
  distance: 'distance_m',
};

export async function correct(kind: CorrectionKind, id: string, options: RowOptions): Promise<void> {
  const { json, source, ...given } = options;
  const changes = Object.fromEntries(
    Object.entries<unknown>(given).map(([name, value]) => [
      fieldByOption[name] ?? name,
      value === '' ? null : value,
    ]),
  );
  await printCorrections(
    await withStack((bus) => bus.call('ingestion.correct', { kind, id, source, changes })),
    json,
  );
}

export async function list({ kind, json }: JsonOption & { kind?: CorrectionKind }): Promise<void> {
  await printCorrections(await withStack((bus) => bus.call('ingestion.listCorrections', { kind })), json);
}

export async function revert(
  kind: CorrectionKind,
  id: string,
  { json, source, field }: RowOptions & { field?: string },
): Promise<void> {
  const taken = await withStack((bus) => bus.call('ingestion.revertCorrection', { kind, id, source, field }));
  const fields = taken.map((one) => one.field).join(', ');
  await (json ? printJson(taken) : print(`Took back ${counted(taken.length, 'correction')}: ${fields}.`));
}

function printCorrections(corrections: Correction[], json?: boolean): Promise<void> {
  if (json) return printJson(corrections);
  if (corrections.length === 0) return print('No corrections.');
  return printListing(
    corrections.map(({ kind, date, label, field, original, value, source, id }) => ({
      kind,
      date: date ?? '',
      row: label ?? '(gone from its source)',
      field,
      from: original ?? '',
      to: value ?? '',
      source: source ?? '',
      id,
    })),
  );
}

export async function addRule(text: string, category: string): Promise<void> {
  const rules = await withStack((bus) => bus.call('ingestion.setCategoryRule', { text, category }));
  const matches = rules.find((rule) => rule.text === text.trim())?.matches ?? 0;
  await print(
    `Payees that hold "${text}" get the category ${category}: ${counted(matches, 'transaction')} so far.`,
  );
}

export async function removeRule(text: string): Promise<void> {
  await withStack((bus) => bus.call('ingestion.deleteCategoryRule', { text }));
  await print(`Removed the rule for "${text}".`);
}

export async function listRules(options: JsonOption): Promise<void> {
  await printListing(await withStack((bus) => bus.call('ingestion.listCategoryRules', {})), options);
}
