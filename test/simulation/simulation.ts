/**
 * A seeded simulation of five devices, running the real log, exchange and merge. A seed decides everything:
 * `scenario.ts` makes the trouble, `healing.ts` ends it and checks the logs, `tables.ts` merges what each device
 * read, and `model.ts` says what should have come of it.
 */
import { isDeepStrictEqual } from 'node:util';
import type { LoggedEvent } from '../../lib/contracts/event-log.ts';
import { messageOf } from '../../lib/errors.ts';
import { heal } from './healing.ts';
import { predictTable, type Table } from './model.ts';
import { Scenario } from './scenario.ts';
import { buildTables } from './tables.ts';

export interface Run {
  seed: number;
  /** The pages that each member read. */
  readings: LoggedEvent[][][];
  expected: Table;
  /** A hash of every frame that was sent. */
  trace: string;
}

export async function runSeed(seed: number): Promise<Run> {
  const scenario = new Scenario(seed);
  await scenario.run();
  const readings = (await heal(scenario)).map(({ home }) => home.reading.pages);
  const expected = predictTable(scenario.writes, readings[0]?.flat() ?? []);
  return { seed, readings, expected, trace: scenario.network.trace.digest('hex') };
}

/** Returns a line for each seed that failed. */
export async function simulate(from: number, seeds: number): Promise<string[]> {
  const failures: string[] = [];
  const fail = (seed: number, fault: string): unknown =>
    failures.push(`Seed ${seed}: ${fault}\n  Repeat it with: npm run simulate -- --from ${seed} --seeds 1`);

  const runs: Run[] = [];
  for (let seed = from; seed < from + seeds; seed++) {
    try {
      runs.push(await runSeed(seed));
    } catch (error) {
      fail(seed, messageOf(error));
    }
  }
  const tables = await buildTables(runs.map(({ readings }) => readings));
  for (const { seed, readings, expected } of runs) {
    const wrong = readings
      .map((_, member) => tables[member]?.get(seed) ?? [])
      .find((found) => !isDeepStrictEqual(found, expected));
    if (wrong) fail(seed, `a table holds [${wrong.join(' ')}] and the model [${expected.join(' ')}]`);
  }
  return failures;
}
