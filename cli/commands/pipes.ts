import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { print, printJson, withProgress } from '../output.ts';
import { printListing } from '../table.ts';
import {
  askForFields,
  pairsToValues,
  readFieldsFromStdin,
  secretsOf,
  withFullPaths,
} from './pipe-answers.ts';
import { signIn } from './pipe-sign-in.ts';
import { skippedToLines } from './skipped-text.ts';

export function auth(name: string): Promise<void> {
  return withStack(async (bus) => {
    const form = await bus.call('ingestion.getPipeForm', { name });
    const isTerminal = process.stdin.isTTY && process.stderr.isTTY;
    const needed = form.settings.filter(
      (field) =>
        field.type === 'secret' || (!field.optional && field.default === undefined && field.value === null),
    );
    if (form.signIn) {
      const settings = isTerminal ? withFullPaths(form, await askForFields(needed)) : {};
      if (Object.keys(settings).length > 0) await bus.call('ingestion.configurePipe', { name, settings });
      await signIn(bus, name, form, isTerminal);
      return print(`Signed in to ${name}. \`shenasctl pipe sync ${name}\` fetches your data.`);
    }
    if (secretsOf(form).length === 0 && (needed.length === 0 || !isTerminal)) {
      return print(`The pipe ${name} needs no credentials.`);
    }
    const answers = isTerminal
      ? { settings: await askForFields(needed), credentials: await askForFields(form.credentials) }
      : await readFieldsFromStdin(name, form);
    await bus.call('ingestion.configurePipe', {
      name,
      ...answers,
      settings: withFullPaths(form, answers.settings),
    });
    if (secretsOf(form).length === 0)
      return print(`Stored the settings of ${name}. \`shenasctl pipe sync ${name}\` tries them.`);
    return print(`Stored the credentials of ${name}. \`shenasctl pipe sync ${name}\` tries them.`);
  });
}

export async function signOut(name: string): Promise<void> {
  await withStack((bus) => bus.call('ingestion.signOutPipe', { name }));
  await print(`Signed out of ${name}. Its data and settings stay.`);
}

export async function settings(name: string, changes: string[], options: JsonOption): Promise<void> {
  const given = pairsToValues(changes);
  if (!given) throw new ShenasError('invalid', 'A setting has no value. Give each as name=value.');
  const form = await withStack(async (bus) => {
    const before = await bus.call('ingestion.getPipeForm', { name });
    if (changes.length === 0) return before;
    const secret = secretsOf(before).find((field) => given[field.name]);
    if (secret) {
      const cure = `Give it to \`shenasctl pipe auth ${name}\`.`;
      throw new ShenasError('invalid', `${secret.name} is secret, and others can see arguments. ${cure}`);
    }
    return bus.call('ingestion.configurePipe', { name, settings: withFullPaths(before, given) });
  });
  const rows = form.settings.map((field) => ({
    name: field.name,
    value: field.type === 'secret' ? null : (field.value ?? field.default ?? null),
    type: field.choices?.join('|') ?? field.type,
    label: field.label,
  }));
  await printListing(rows, options);
}

export async function sync(name: string, options: JsonOption & { full?: boolean }): Promise<void> {
  const report = await withStack((bus) =>
    withProgress(`Syncing ${name}`, () => bus.call('ingestion.syncPipe', { name, full: options.full })),
  );
  if (options.json) return printJson(report);
  for (const { table, ...counts } of report.resources) {
    const changes = (['added', 'changed', 'deleted'] as const)
      .filter((kind) => counts[kind] > 0)
      .map((kind) => `${counts[kind].toLocaleString('en')} ${kind}`);
    await print(`${table}: ${changes.join(', ') || 'nothing new'}`);
  }
  if (report.resources.length === 0) await print(`The pipe ${name} gave no rows.`);
  for (const line of skippedToLines(report.skipped)) await print(line);
  for (const note of report.notes) await print(note);
}
