/** A workload as k6 runs it. `npm run load -- NAME --for-k6` starts its server and writes the plan. */
import { sleep } from 'k6';
import { SharedArray } from 'k6/data';
import execution from 'k6/execution';
import http from 'k6/http';
import { Counter, Trend } from 'k6/metrics';
import type { Options } from 'k6/options';
import { refusalStatuses, timeoutSeconds } from '../load/workloads.ts';
import type { Plan, Workload } from '../load/workloads.ts';

const served = new Trend('served_ms', true);
const refused = new Trend('refused_ms', true);
const refusals = new Counter('refusals');
const failures = new Counter('failures');

const requests = new SharedArray('requests', () => {
  if (!__ENV.PLAN)
    throw new Error('No plan is given. Run `npm run load -- NAME --for-k6`, and the command that it prints.');
  const plan: Plan = JSON.parse(open(__ENV.PLAN));
  return plan.requests.map((request) => ({ ...request, url: plan.url + request.path }));
});

export function optionsOf({ users, requestsEach, p95Ms, isFlood }: Workload): Options {
  return {
    discardResponseBodies: true,
    scenarios: {
      users: { executor: 'per-vu-iterations', vus: users, iterations: requestsEach, maxDuration: '3m' },
    },
    thresholds: {
      iterations: [`count==${users * requestsEach}`],
      failures: ['count==0'],
      refusals: [isFlood ? 'count>0' : 'count==0'],
      [isFlood ? 'refused_ms' : 'served_ms']: [`p(95)<${p95Ms}`],
    },
  };
}

export function sendNext({ perSecond }: Workload): void {
  const request = requests[execution.scenario.iterationInTest];
  if (!request) return execution.test.abort('The plan is for another workload. Write it again.');
  const { method, url, body, headers } = request;
  const { status, timings } = http.request(method, url, body || null, {
    headers,
    timeout: `${timeoutSeconds}s`,
  });
  const isServed = status >= 200 && status < 300;
  const isRefused = refusalStatuses.includes(status);
  if (isServed) served.add(timings.duration);
  if (isRefused) refused.add(timings.duration);
  refusals.add(Number(isRefused));
  failures.add(Number(!isServed && !isRefused));
  if (perSecond) sleep(Math.max(0, 1 / perSecond - timings.duration / 1000));
}
