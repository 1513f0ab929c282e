// Patterns for text as `foldText` leaves it.

function oneOf(list: string): string {
  return `(?:${list
    .trim()
    .split(/\s*,\s*/)
    .join('|')})`;
}

const whole = (list: string): RegExp => new RegExp(`^${oneOf(list)}$`);
const word = (list: string): RegExp => new RegExp(`(?:^| )${oneOf(list)}(?: |$)`);

export const dateHeading =
  whole(`date, datum, fecha, data, dato, day, tag, jour, dia, giorno, dag, dzien, paiva,
  paivamaara, tarih, дата, timestamp, date ?time, date and time, when`);
export const dateWord = word('date, \\w*datum, fecha, data, dato, timestamp');
/** The headings of a date that is spread over three columns. */
export const datePartHeadings = [
  whole('year, jahr, annee, ano, anno, jaar, ar, rok'),
  whole('month, monat, mois, mes, mese, maand, manad, maned, miesiac'),
  whole('day, tag, jour, dia, giorno, dag, dzien'),
];
export const rowNumberHeading = whole('id, no, nr, index, row, \\w+ id');

/** A table with a row for each reading names the metric in one column and has its value in another. */
export const nameHeading = whole('metric, measure, measurement, variable, name, type, habit, parameter');
export const metricHeading = whole('metric, measure, measurement, habit');
export const amountHeading = whole('amount, quantity, qty, reading, result');
export const personHeading = whole('person, user, participant, patient');
export const valueHeading = whole('value, wert, valeur, valor, valore, waarde, varde');

export const summaryLabel =
  word(`averages?, avg, mean, median, min, max, minimum, maximum, count, goal, target,
  durchschnitt, mittelwert, moyenne, promedio, media, gemiddelde, medel, snitt, srednia`);
export const periodLabel = whole('(week|wk|kw|woche|semaine|semana|settimana|vecka|uke) ?\\d+');
export const missingValue = whole(
  'n ?a, nan, null, nil, none, nd, k a, missing, no data, unknown, skip, skipped, yes auto',
);
export const yesValue = whole(
  'yes, yes manual, y, true, x, done, ja, j, wahr, oui, vrai, si, sim, verdadero, vero, waar, sant, tak',
);
export const noValue = whole(
  'no, n, false, nein, falsch, non, faux, nao, falso, nee, onwaar, nej, nei, falskt, nie',
);

export const secondsByUnitWord: [RegExp, number][] = [
  [word('h, hrs?, hours?, std, stunden?, heures?, horas?, ore, uur, uren, timmar, timer'), 3600],
  [word('m, mins?, minutes?, minuten, minutos, minuti, minuter'), 60],
  [word('s, secs?, seconds?, sek, sekunden?, secondes?, segundos'), 1],
];
export const clockHeading = new RegExp(
  `${whole('time, zeit, heure, hora, ora, tijd, tid').source}|${
    word(
      'bedtime, (?<!(in|im) )bed, wake, woke, wakeup, start, end, from, to, until, at, clock, time of day, uhrzeit, beginn, ende',
    ).source
  }`,
);
export const lengthWord = word('duration, length, dauer, duree, duracion, durata, duur, total');
export const hoursLongWord =
  word(`h?h mm, a?sleep, slept, bed, nap, rem, deep, awake, screen, work, worked, fast, fasting,
  \\w*schlaf\\w*, arbeit\\w*, sommeil, sueno, sonno, sono, slaap, somn, søvn`);
export const minutesLongWord = word('m?m ss, pace, tempo, allure, ritmo, plank');

/** Never has three decimals, so 8,432 has a thousands mark. */
export const wholeCountWord = word(
  'steps?, schritte, pas, pasos, passi, passos, stappen, steg, skritt, kroki, k?cals?, calories, kalorien, words',
);
/** Several readings of these in a day are averaged. */
export const levelWord =
  word(`avg, average, mean, weight, gewicht, poids, peso, vikt, vekt, waga, bmi, body fat, hr, hrv,
  heart, pulse?, bpm, systolic, diastolic, sys, dia, pressure, glucose, temp, temperature?, spo2, mood, stimmung, humeur,
  stress, pain, score, rating, quality, pace, speed, pct, percent`);
/** Several of these are added up. */
export const tallyWord =
  word(`steps, schritte, pasos, passi, stappen, steg, k?cals?, calories, kalorien, distance, distanz,
  strecke, km, miles, duration, dauer, minutes, hours, cups, glasses, drinks, coffees?, water, ml, pages, words, reps`);
/** A running total, a rate or an extreme is neither. */
export const neitherWord = word('total, cumulative, goal, target, max, maximum, minimum, per, km h');
