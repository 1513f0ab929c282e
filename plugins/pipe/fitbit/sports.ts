import { foldText, quoteCell } from '@shenas/sdk/tables';

/** Names are translated; the ids of what a tracker detects by itself are not. */
const sportByTypeId = new Map([
  [90001, 'cycling'],
  [90009, 'running'],
  [90012, 'hiking'],
  [90013, 'walking'],
  [90024, 'swimming'],
]);

const sportByWords: [RegExp, string][] = [
  [/walk/, 'walking'],
  [/\brun|treadmill|jog/, 'running'],
  [/bik(e|ing)|\b(bi)?cycl|spinning/, 'cycling'],
  [/swim/, 'swimming'],
  [/\bhik/, 'hiking'],
  [/weight|strength/, 'strength_training'],
  [/interval|hiit/, 'hiit'],
  [/aerobic|cardio/, 'cardio_training'],
  [/workout|circuit|bootcamp|crossfit|training/, 'training'],
  [/\brow/, 'rowing'],
  [/stair/, 'stair_climbing'],
  [/climb/, 'rock_climbing'],
  [/cross country ski/, 'cross_country_skiing'],
  [/\bski(ing)?$/, 'alpine_skiing'],
  [/martial|kickbox/, 'mixed_martial_arts'],
  [/danc|zumba/, 'dance'],
  [/paddleboard/, 'stand_up_paddleboarding'],
  [/^sport$/, 'other'],
];
const sameAsInFit = new Set(
  `badminton baseball basketball boxing canoeing cricket elliptical golf hockey kayaking meditation pickleball
  pilates rugby snowboarding soccer squash surfing tennis volleyball yoga`.split(/\s+/),
);

export function sportName(name: string | null, note: (text: string) => void, typeId?: number | null): string {
  const words = foldText(name ?? '');
  const sport = sameAsInFit.has(words)
    ? words
    : (sportByWords.find(([pattern]) => pattern.test(words))?.[1] ?? sportByTypeId.get(typeId ?? 0));
  if (!sport) note(`The exercise ${quoteCell(name ?? '')} is not known, so its sport is "other".`);
  return sport ?? 'other';
}
