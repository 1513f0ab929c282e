import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { advise, printLines } from '../lines.ts';
import { counted, print, printJson } from '../output.ts';
import { printListing } from '../table.ts';

export async function sourceOrder(
  sources: string[],
  { reset, json }: JsonOption & { reset?: boolean },
): Promise<void> {
  if (reset && sources.length > 0) throw new ShenasError('invalid', 'Give either sources or --reset.');
  const order = await withStack((bus) =>
    reset || sources.length > 0
      ? bus.call('ingestion.setSourceOrder', { sources })
      : bus.call('ingestion.getSourceOrder', {}),
  );
  if (json) return printJson(order);
  await printLines([
    `Put first by you:           ${order.chosen.join(', ') || 'none'}`,
    `Daily numbers and workouts: ${order.fitness.join(', ') || 'no data yet'}`,
    `Transactions:               ${order.finance.join(', ') || 'no data yet'}`,
  ]);
}

export async function listAccounts({ json }: JsonOption): Promise<void> {
  const accounts = await withStack((bus) => bus.call('ingestion.listAccounts', {}));
  if (json) return printJson(accounts);
  await printListing(
    accounts.map(({ name, aliases, sources, transactions }) => ({
      name,
      aliases: aliases.join(', '),
      sources: sources.join(', '),
      transactions,
    })),
  );
  for (const { name, resembles } of accounts) {
    for (const other of resembles.filter((one) => one > name))
      advise(
        `"${name}" and "${other}" hold the same payments. If they are one, see \`shenasctl account merge\`.`,
      );
  }
}

export async function mergeAccount(account: string, name: string): Promise<void> {
  const [before, after] = await withStack(async (bus) => [
    await bus.call('ingestion.listAccounts', {}),
    await bus.call('ingestion.mergeAccount', { account, name }),
  ]);
  const total = (accounts: typeof before): number => accounts.reduce((sum, one) => sum + one.transactions, 0);
  const shown = after.find(({ aliases }) => aliases.includes(account))?.name ?? name;
  await print(
    after.length < before.length
      ? `"${account}" now counts as "${shown}". They had ${counted(total(before) - total(after), 'transaction')} in common.`
      : `"${account}" is now called "${shown}".`,
  );
}

export async function splitAccount(account: string): Promise<void> {
  await withStack((bus) => bus.call('ingestion.splitAccount', { account }));
  await print(`"${account}" is an account of its own again.`);
}
