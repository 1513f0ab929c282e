/** `npm run load -- [WORKLOAD...] [--for-k6]`: the figures of docs/load.md, from servers that it starts on loopback. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { Scope } from '../../test/support/stack.ts';
import { drive } from './autocannon.ts';
import { openCoordinatorStage } from './coordinator-stage.ts';
import { openDeviceStage } from './device-stage.ts';
import { describeMachine, withScope } from './scope.ts';
import type { Stage } from './stage.ts';
import { describeTimes, missedThresholds } from './verdict.ts';
import { workloads, type Plan, type WorkloadName } from './workloads.ts';

/** A flood comes just before an ordinary workload, whose thresholds then show that the server has recovered. */
const programme: [(scope: Scope) => Promise<Stage>, WorkloadName[]][] = [
  [openDeviceStage, ['gateway-flood', 'dashboard', 'during-import']],
  [openCoordinatorStage, ['coordinator-flood', 'coordinator']],
];
/** As long as a coordinator takes the plan's signatures. */
const k6Seconds = 120;

async function runWithAutocannon(name: WorkloadName, plan: Plan): Promise<void> {
  const outcome = await drive(workloads[name], plan);
  const misses = missedThresholds(workloads[name], outcome);
  console.log(`${name}: ${outcome.seconds.toFixed(1)} s, ${describeMachine()}`);
  console.log(`  served ${describeTimes(outcome.servedMs)}\n  refused ${describeTimes(outcome.refusedMs)}`);
  console.log(misses.length === 0 ? '  thresholds met' : `  MISSED: ${misses.join('; ')}`);
  if (misses.length > 0) process.exitCode = 1;
}

async function waitForK6(name: WorkloadName, plan: Plan, scope: Scope): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-plan-'));
  scope.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'plan.json'), JSON.stringify(plan));
  console.log(`The server is up for ${k6Seconds} s. Run now:`);
  console.log(`k6 run -e PLAN=${join(folder, 'plan.json')} load-tests/k6/${name}.ts`);
  await sleep(k6Seconds * 1000);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'for-k6': { type: 'boolean' } },
});
const unknown = positionals.find((name) => !Object.hasOwn(workloads, name));
if (unknown !== undefined) {
  console.error(`There is no workload "${unknown}". Choose from ${Object.keys(workloads).join(', ')}.`);
  process.exit(1);
}

for (const [openStage, names] of programme) {
  const chosen = names.filter((name) => positionals.length === 0 || positionals.includes(name));
  if (chosen.length === 0) continue;
  await withScope(async (scope) => {
    const stage = await openStage(scope);
    for (const name of chosen) {
      const plan = stage.plan(name, workloads[name].users * workloads[name].requestsEach);
      const run = (): Promise<void> =>
        values['for-k6'] ? waitForK6(name, plan, scope) : runWithAutocannon(name, plan);
      await (stage.during?.(name, run) ?? run());
    }
  });
}
