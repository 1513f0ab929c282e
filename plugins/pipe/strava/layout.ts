import { foldText, type TableRow } from '@shenas/sdk/tables';

/** Folded, in English, German, French, Spanish, Portuguese, Italian and Dutch. */
const activity =
  '(de (l |la )?activi(te|dad)|d activite|d[ae] atividade|(dell |di )?attivita|(van )?activiteit)';
const anyOf = (...names: string[]): RegExp => new RegExp(`^(${names.join('|')})$`);
const namesByField = {
  id: anyOf('(activity |aktivitats |activiteits )?id', `id ${activity}`),
  date: anyOf('(activity )?date', 'aktivitatsdatum', `(date|fecha|data|datum) ${activity}`),
  name: anyOf('(activity )?name', 'name der aktivitat', `(nom|nombre|nome|naam) ${activity}`),
  type: anyOf('(activity )?type', 'aktivitatsart', 'activiteitstype', `(type|tipo) ${activity}`),
  elapsed: anyOf(
    'elapsed time|verstrichene zeit|temps ecoule|tiempo transcurrido',
    'tempo (decorrido|trascorso)|verstreken tijd',
  ),
  moving: anyOf(
    'moving time|bewegungszeit|(duree|temps) de deplacement|tiempo en movimiento',
    'tempo (de movimentacao|in movimento)|beweegtijd',
  ),
  distance: anyOf('distance|distanza?|distancia|afstand'),
  file: anyOf(
    'filename|dateiname|nom du fichier|nombre del? archivo|nome (do arquivo|del file)|bestandsnaam',
  ),
};
type Field = keyof typeof namesByField;

/** For each field, the columns that have its name, from the left. */
export type Columns = Record<Field, number[]>;

export interface Layout {
  header: TableRow;
  columns: Columns;
  body: TableRow[];
}

export const trackPath = /^activities[/\\].+\.(fit|gpx|tcx|json)(\.gz)?$/i;

export function findLayout(rows: TableRow[]): Layout | undefined {
  for (const [index, header] of rows.slice(0, 20).entries()) {
    const body = rows.slice(index + 1);
    const names = header.cells.map(foldText);
    const columns = byName(names, body) ?? byPlace(names, body);
    if (columns) return { header, columns, body };
  }
  return undefined;
}

const placesOf = (names: string[], fits: (name: string) => boolean): number[] =>
  names.flatMap((name, index) => (fits(name) ? [index] : []));

function trackColumn(body: TableRow[]): number[] {
  const row = body.find(({ cells }) => cells.some((cell) => trackPath.test(cell)));
  return placesOf(row?.cells ?? [], (cell) => trackPath.test(cell));
}

function byName(names: string[], body: TableRow[]): Columns | undefined {
  const columns = Object.fromEntries(
    Object.entries(namesByField).map(([field, pattern]) => [
      field,
      placesOf(names, (name) => pattern.test(name)),
    ]),
  ) as Columns;
  const { id, date, type, elapsed, distance, file } = columns;
  if ([id, date, type, elapsed].some((places) => places.length === 0)) return undefined;
  if (file.length === 0) columns.file = trackColumn(body);
  // Anybody's sheet may have an id, a date and a type.
  if (distance.length < 2 && columns.file.length === 0) return undefined;
  const [, secondElapsed = NaN] = elapsed;
  if (columns.moving.length === 0 && distance[1] === secondElapsed + 2) columns.moving = [secondElapsed + 1];
  return columns;
}

/** In every language, elapsed time and distance are columns 6 and 7, and come again around the moving time. */
function byPlace(names: string[], body: TableRow[]): Columns | undefined {
  const [elapsed = '', distance = ''] = names.slice(5);
  if (![names[0] ?? '', elapsed, distance].every((name) => /\p{L}/u.test(name))) return undefined;
  const again = names.indexOf(elapsed, 7);
  if (elapsed === distance || again < 0 || names[again + 2] !== distance) return undefined;
  if (!/^\d+$/.test(body[0]?.cells[0] ?? '')) return undefined;
  const places = { elapsed: [5, again], moving: [again + 1], distance: [6, again + 2] };
  return { id: [0], date: [1], name: [2], type: [3], ...places, file: trackColumn(body) };
}
