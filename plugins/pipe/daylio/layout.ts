import { foldText } from '@shenas/sdk/tables';

const headings = {
  date: 'full date, date, datum, fecha, data, dato, date complete, fecha completa, data completa, vollstandiges datum, volledige datum',
  year: 'year, jahr, annee, ano, anno, jaar, rok',
  weekday:
    'weekday, wochentag, jour, jour de la semaine, dia de la semana, dia da semana, giorno, giorno della settimana, weekdag, dzien tygodnia',
  time: 'time, zeit, uhrzeit, heure, hora, ora, tijd, czas, godzina',
  mood: 'mood, stimmung, humeur, estado de animo, animo, humor, umore, stemming, nastroj',
  activities:
    'activities, aktivitaten, activites, actividades, atividades, attivita, activiteiten, aktywnosci',
  title:
    'note title, titel, notiztitel, titre, titre de la note, titulo, titulo de la nota, titulo da nota, titolo, tytuł',
  note: 'note, notes, notiz, nota, notitie, notatka',
  scales: 'scales',
};

/** The position of each column that the file has. */
export type Layout = Record<keyof typeof headings, number | undefined>;

export function layoutFromHeader(cells: string[]): Layout | undefined {
  if (cells.length < 5) return undefined;
  const folded = cells.map(foldText);
  const all = (list: string): number[] =>
    list.split(', ').flatMap((name) => folded.flatMap((cell, column) => (cell === name ? [column] : [])));
  const find = (name: keyof Layout): number | undefined => all(headings[name])[0];
  const dates = all(headings.date);
  const layout = {
    date: folded.includes('full date') ? folded.indexOf('full date') : dates.toSorted((a, b) => a - b)[0],
    year: find('year'),
    weekday: find('weekday'),
    time: find('time'),
    mood: find('mood'),
    activities: find('activities'),
    title: find('title'),
    note: find('note'),
    scales: find('scales'),
  };
  // Anybody's spreadsheet may have a date and a mood; writing the day twice is Daylio's own habit.
  const isDaylio =
    folded.includes('full date') ||
    (layout.weekday !== undefined && (dates.length > 1 || layout.year !== undefined));
  return isDaylio && ![layout.date, layout.time, layout.mood, layout.activities].includes(undefined)
    ? layout
    : undefined;
}
