/** Turns any query's rows into series. It adds nothing up: what cannot be drawn as it stands is refused. */
import {
  valueToText,
  type QueryResult,
  type ResultColumn,
  type ResultView,
} from '../browser/query-result.ts';

export interface ResultSeries {
  /** The columns in use, as a view would name them. */
  chosen: { x: string; y: string; series: string };
  xKind: ResultColumn['kind'];
  /** For text along x, which is then an index into these. Dates and times are milliseconds. */
  labels: string[];
  series: { name: string; points: { x: number; y: number }[] }[];
  /** Rows that have no x or no number. They are gaps. */
  leftOut: number;
  /** Why there is no chart, and the cure. */
  problem?: string;
}

export const mostChartRows = 10_000;
export const mostSeries = 8;
const mostLabels = 200;

export function resultToSeries(result: QueryResult, view: ResultView): ResultSeries {
  const { columns, rowCount, valueAt } = result;
  const names = columns.map(({ name }) => name);
  const xName = view.x || pickX(columns, view.shape);
  const numbers = columns
    .filter(({ name, kind }) => kind === 'number' && name !== xName)
    .map(({ name }) => name);
  const chosen = { x: xName, y: view.y || (numbers[0] ?? ''), series: view.series || '-' };
  const xColumn = names.indexOf(xName);
  const xKind = columns[xColumn]?.kind ?? 'text';
  const refuse = (problem: string): ResultSeries => ({
    chosen,
    xKind,
    labels: [],
    series: [],
    leftOut: 0,
    problem,
  });

  if (result.isCut || rowCount > mostChartRows)
    return refuse(
      `A chart takes ${mostChartRows.toLocaleString()} rows at most. Filter them, or use GROUP BY.`,
    );
  const missing = [view.x, view.y, view.series].find((name) => name && ![...names, '*', '-'].includes(name));
  if (missing) return refuse(`The query has no column "${missing}". Choose another.`);
  const yNames = numbers.filter((name) => chosen.y === '*' || name === chosen.y);
  if (yNames.length === 0)
    return refuse('A chart needs a column of numbers, beside the one along the bottom.');

  const textsOf = (name: string): string[] =>
    Array.from({ length: rowCount }, (_, row) => valueToText(valueAt(row, names.indexOf(name))));
  const xTexts = textsOf(xName);
  const labels = xKind === 'text' ? [...new Set(xTexts)] : [];
  if (labels.length > mostLabels)
    return refuse(
      `"${xName}" has more than ${mostLabels} different texts. Choose another column, or add a LIMIT.`,
    );
  if (!view.series && new Set(xTexts).size < rowCount) {
    const others = columns.filter(({ name, kind }) => kind === 'text' && name !== xName);
    const tellsApart = (name: string): boolean =>
      new Set(textsOf(name).map((text, row) => `${text}\0${xTexts[row]}`)).size === rowCount;
    chosen.series = others.find(({ name }) => tellsApart(name))?.name ?? '-';
  }

  const groups = chosen.series === '-' ? undefined : textsOf(chosen.series);
  const pointsByName = new Map<string, { x: number; y: number }[]>();
  let leftOut = 0;
  for (const [row, xText] of xTexts.entries()) {
    const x = xKind === 'text' ? labels.indexOf(xText) : textToNumber(xText, xKind);
    let isDrawn = false;
    for (const yName of yNames) {
      const y = Number(valueAt(row, names.indexOf(yName)) ?? NaN);
      if (!Number.isFinite(x + y)) continue;
      const name = groups ? `${groups[row]}${yNames.length > 1 ? `: ${yName}` : ''}` : yName;
      if (!pointsByName.has(name)) pointsByName.set(name, []);
      pointsByName.get(name)?.push({ x, y });
      isDrawn = true;
    }
    if (!isDrawn) leftOut++;
  }
  const series = [...pointsByName].map(([name, points]) => ({
    name,
    points: points.sort((a, b) => a.x - b.x),
  }));
  if (series.length === 0) return refuse('No row has a value to draw.');
  if (series.length > mostSeries)
    return refuse(
      `That makes ${series.length} series, and ${mostSeries} can be told apart. Filter the rows.`,
    );
  if (
    view.shape !== 'scatter' &&
    series.some(({ points }) => points.some(({ x }, at) => x === points[at - 1]?.x))
  )
    return refuse(
      `Several rows have the same "${xName}". Colour them by a column, use GROUP BY, or draw dots.`,
    );
  return { chosen, xKind, labels, series, leftOut };
}

function pickX(columns: ResultColumn[], shape: ResultView['shape']): string {
  const numbers = columns.filter(({ kind }) => kind === 'number');
  const time = columns.find(({ kind }) => kind === 'date' || kind === 'timestamp');
  return (shape === 'scatter' && numbers.length > 1 ? numbers[0] : (time ?? columns[0]))?.name ?? '';
}

function textToNumber(text: string, kind: ResultColumn['kind']): number {
  if (kind === 'number') return Number(text);
  // A time with no zone is drawn as it is written.
  return Date.parse(kind === 'timestamp' && !text.endsWith('Z') ? `${text}Z` : text);
}

/** The longest step along x that a line may bridge: a missing day among days, or month among months, breaks it. */
export function longestJoin(points: { x: number }[]): number {
  const steps = points.slice(1).map(({ x }, at) => x - (points[at]?.x ?? x));
  return 1.5 * Math.min(...steps.filter((step) => step > 0));
}
