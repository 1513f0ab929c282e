import { type Day, Dice } from './days.ts';
import { asleepMinOn, coffeesOn } from './person.ts';

const moods = ['awful', 'bad', 'meh', 'good', 'rad'];
const notes = [
  ['work', 'A long day of meetings, then a quiet evening.'],
  ['friends', 'Dinner with friends. We stayed until they stacked the chairs.'],
  ['reading', 'Finished the chapter about the lighthouse.'],
  ['walk', 'Walked home along the river instead of taking the tram.'],
  ['cooking', 'Tried the lentil soup again, with more lemon this time.'],
  ['family', 'A long call home.'],
  ['garden', 'Repotted the basil. It may yet live.'],
] as const;

/** As Daylio exports it. Mood follows the night's sleep, so that there is an insight to find. */
export function daylioExport(days: Day[]): string {
  const lines = days.flatMap((day) => {
    const dice = new Dice(day, 'mood');
    if (!dice.chance(0.88)) return [];
    const level = dice.around(2.6 + (asleepMinOn(day) - 440) / 90, 0.7);
    const mood = moods[Math.min(Math.max(Math.round(level), 0), 4)];
    const [activity, note] = notes[Math.floor(dice.between(0, notes.length))] ?? notes[0];
    return `${day.date},,,21:30,${mood},${activity},,"${dice.chance(0.45) ? note : ''}"`;
  });
  return ['full_date,date,weekday,time,mood,activities,note_title,note', ...lines, ''].join('\n');
}

/** A spreadsheet that someone might keep. The day's coffee takes from the night that follows. */
export function habitSheet(days: Day[]): string {
  const lines = days.map((day) => {
    const dice = new Dice(day, 'habits');
    const xp = dice.chance(0.9) ? 10 * Math.round(dice.between(1, 6)) : 0;
    const reading = dice.chance(0.6) ? Math.round(dice.between(10, 55)) : 0;
    return `${day.date},${coffeesOn(day.date)},${xp},${reading}`;
  });
  return ['Date,Coffees,XP,Reading (min)', ...lines, ''].join('\n');
}
