import {
  errorToMessage,
  loadResult,
  type Host,
  type QueryResult,
  type ResultView,
} from '@shenas/sdk/browser';

export interface Pin extends ResultView {
  id: string;
  title: string;
  sql: string;
}

export interface Answer {
  result?: QueryResult;
  chart?: unknown;
  problem?: string;
}

const tableRows = 50;
const chartRows = 10_000;

export async function loadPins(host: Host): Promise<Pin[]> {
  // The table comes into being with the first pin.
  const found = await host.query(
    "SELECT 1 FROM information_schema.tables WHERE table_schema = 'config' AND table_name = 'pinned_queries'",
  );
  if (found.length === 0) return [];
  return host.query<Pin>(
    'SELECT id, title, sql, shape, x, y, series FROM config.pinned_queries WHERE format = 1 ORDER BY pinned_at, id',
  );
}

/** A query that fails costs only its own card. */
export async function loadAnswer(host: Host, pin: Pin): Promise<Answer> {
  try {
    const { sql, shape } = pin;
    if (shape === 'table') return { result: await loadResult(host, sql, { limit: tableRows }) };
    const [result, { renderResultChart, resultToSeries }] = await Promise.all([
      loadResult(host, sql, { limit: chartRows }),
      import('./chart.ts'),
    ]);
    return { result, chart: renderResultChart(resultToSeries(result, pin), shape) };
  } catch (error) {
    return { problem: errorToMessage(error) };
  }
}
