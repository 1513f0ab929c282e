/** What a metric's name tells: which others measure the same thing, and when in a day it happens. */

const families = [
  /(^|_)(steps?|distance|floors|active|activity|sedentary|exercise|intensity|(calories|kcal|energy)_(burned|out)|(burned|total)_(calories|kcal))(_|$)|^calories$/,
  /(^|_)(a?sleep|slept|bed|bedtime|wake|waketime|awake|rem)(_|$)|^(deep|light)_min$/,
  /(^|_)(weight|bmi|body_fat|(body|fat|lean|muscle)_mass)(_|$)/,
  /(^|_)(r?hr|bpm|pulse|heart_rate)$/,
  /(^|_)(hrv|rmssd|sdnn)(_|$)/,
  /(^|_)(xp|duolingo)(_|$)/,
];
const [, night] = families;

const qualifiers = new Set(
  `min mins minutes h hours s seconds ms kg lb lbs g mg km mi miles m ml l oz kcal kj pct percent count total avg mean max
   copy phone watch garmin fitbit apple oura`.split(/\s+/),
);

/** Steps and distance, sleep and deep sleep, `water_ml` and `water_oz`. */
export function areRelated(a: string, b: string): boolean {
  return (
    families.some((family) => family.test(a) && family.test(b)) ||
    (stemOf(a) !== '' && stemOf(a) === stemOf(b))
  );
}

/** The first word always counts, and so does a lone letter after a general word: `metric_g` is not `metric_h`. */
function stemOf(name: string): string {
  const words = name.split('_');
  return words.filter((word, at) => at === 0 || word.length === 1 || !qualifiers.has(word)).join('_');
}

/** A night is dated by its morning. */
export function isOfTheNight(name: string): boolean {
  return night!.test(name);
}

/** The order in which a same-day pair is told: the night first, and how one felt last. */
export function compareByTimeOfDay(a: string, b: string): number {
  const place = (name: string): number =>
    isOfTheNight(name) ? 0 : /^(mood|resting_hr|hrv_ms)$/.test(name) ? 2 : 1;
  return place(a) - place(b) || (a < b ? -1 : 1);
}
