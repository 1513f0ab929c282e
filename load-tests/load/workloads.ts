/** Each workload, once, for both k6 and autocannon. It imports nothing, since k6 is not Node. */

export interface Workload {
  users: number;
  requestsEach: number;
  /** Of one user. Without it, a user asks again as soon as it has an answer. */
  perSecond?: number;
  /** The 95th percentile of the answers that count: refusals in a flood, and otherwise successes. */
  p95Ms: number;
  /** A flood must be refused in part. Any other workload must be served whole. */
  isFlood?: boolean;
}

export const workloads = {
  dashboard: { users: 4, requestsEach: 60, perSecond: 3, p95Ms: 500 },
  'during-import': { users: 1, requestsEach: 150, perSecond: 5, p95Ms: 250 },
  'gateway-flood': { users: 200, requestsEach: 10, p95Ms: 1000, isFlood: true },
  coordinator: { users: 10, requestsEach: 300, perSecond: 20, p95Ms: 250 },
  'coordinator-flood': { users: 400, requestsEach: 10, p95Ms: 1000, isFlood: true },
} satisfies Record<string, Workload>;
export type WorkloadName = keyof typeof workloads;

export const refusalStatuses = [429, 503];
export const timeoutSeconds = 30;

export interface PlannedRequest {
  method: 'GET' | 'POST';
  path: string;
  headers: Record<string, string>;
  body: string;
}

/** Every request of a run, made ahead: a driver only sends them, and needs no Ed25519 of its own. */
export interface Plan {
  url: string;
  requests: PlannedRequest[];
}

const recent = `date > current_date - 56`;

/** Modelled on the Today, metric and money pages. */
export const dashboardQueries = [
  `SELECT date, value FROM metrics.daily WHERE metric = 'asleep_min' AND ${recent}`,
  `SELECT max(date) AS date FROM metrics.daily_all WHERE metric = 'steps' AND value IS NOT NULL`,
  `SELECT count(*) AS entries FROM metrics.journal WHERE date = current_date`,
  `SELECT date, value FROM metrics.daily WHERE metric = 'steps' ORDER BY date`,
  `SELECT currency, category, -sum(amount) AS spent FROM metrics.transactions WHERE amount < 0 AND ${recent} GROUP BY ALL`,
  `SELECT date, sport, duration_s, distance_m FROM metrics.workouts ORDER BY start_at DESC LIMIT 20`,
];

export const smallQuery = `SELECT date, mood FROM metrics.journal WHERE ${recent} ORDER BY date`;

/** What a pair of devices asks of a coordinator, in turn. */
export const coordinatorSteps = ['announce', 'announce', 'send', 'collect'] as const;
export const letterBytes = 4096;
