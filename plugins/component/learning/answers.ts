/** The parts of the gateway's answers that this page reads. `/api/openapi.json` describes them in full. */

export type RoundResult = 'counted' | 'missed' | 'failed';

export interface Budget {
  limit: number;
  spent: number;
  delta: number;
  rounds: number;
  roundsWithoutNoise: number;
  renewsAt: string | null;
}

export interface PastRound {
  at: string;
  round: number;
  result: RoundResult;
  participants: number | null;
  reason: string | null;
}

export interface Joined {
  deviceName: string;
  here: boolean;
  noise: boolean;
  fromZero: boolean;
  minimum: number | null;
}

export interface ModelStatus {
  name: string;
  title: string;
  description: string;
  usable: boolean;
  joined: Joined | null;
  activity: string;
  problem: string | null;
  terms: { minimumParticipants: number; roundsLeft: number | null } | null;
  shared: { version: number; fetchedAt: string } | null;
  updatesSent: number;
  rounds: PastRound[];
}

export interface LearnerStatus {
  coordinator: string | null;
  budget: Budget;
  models: ModelStatus[];
}

export interface Forecast {
  date: string;
  until: string;
  series: string | null;
  unit: string;
  predicted: number;
  low: number;
  high: number;
}

export interface PastForecast extends Forecast {
  actual: number;
}

export interface Check {
  series: string | null;
  scores: { label: string; error: number | null }[];
  text: string;
}

export interface Outlook {
  coverage: number;
  forecasts: Forecast[];
  past: PastForecast[];
  checks: Check[];
  alerts: { date: string; reason: string }[];
  suggestions: { text: string }[];
  silence: string | null;
}

export interface SentSummary {
  id: string;
  at: string;
  model: string;
  coordinator: string;
  round: number;
  participants: number;
  threshold: number;
  examples: number;
  bytes: number;
  result: RoundResult | null;
}

export interface VectorParts {
  weightedDelta: number[];
  weight: number;
  weightedDepartures: number[];
}

export interface SentUpdate {
  clipped: VectorParts;
  noisy: VectorParts;
  masked: string;
}
