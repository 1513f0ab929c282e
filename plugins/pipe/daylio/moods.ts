import { InputError, type FileContext } from '@shenas/sdk';
import { foldText, quoteCell } from '@shenas/sdk/tables';

// Worst first. A slash separates the names of one level.
const scaleByLanguage = {
  English: 'awful, bad, meh, good, rad',
  German: 'lausig, schlecht, ok, gut, super',
  French: 'horrible, mauvais/mal, mouais/bof, bien, super/genial',
  Spanish: 'horrible/fatal, mal, meh/regular, bien, increible/genial',
  Portuguese: 'horrivel, mal, mais ou menos, bem, radiante/otimo',
  Italian: 'terribile/pessimo, male, cosi cosi, buono/bene, ottimo/fantastico',
  Dutch: 'vreselijk/verschrikkelijk, slecht, matig/meh, goed, geweldig/super',
};

/** The export names a mood but not its level, so a name of the person's own has none until they give it. */
export function moodScorer(
  names: string[],
  { settings, note }: FileContext,
): (name: string) => number | null {
  const own = readOwnLevels(settings.moods ?? '');
  const used = [...new Set(names)].filter((name) => name && !own.has(moodKey(name)));
  const scales = Object.entries(scaleByLanguage).map(([language, scale]) => {
    const levels = new Map(
      scale.split(', ').flatMap((level, index) => level.split('/').map((name) => [name, index + 1] as const)),
    );
    return { language, levels, known: used.filter((name) => levels.has(moodKey(name))) };
  });
  const { language, levels, known } = scales.reduce((best, scale) =>
    scale.known.length > best.known.length ? scale : best,
  );
  const score = (name: string): number | null => own.get(moodKey(name)) ?? levels.get(moodKey(name)) ?? null;
  if (language !== 'English') {
    note(`Moods were read as ${language}: ${known.map((name) => `${name} ${score(name)}`).join(', ')}.`);
  }
  const unknown = used.filter((name) => score(name) === null);
  if (unknown.length > 0) {
    note(
      `Custom moods have no level in the export, so these were kept as tags and left out of the daily mood: ` +
        `${unknown.slice(0, 15).map(quoteCell).join(', ')}${unknown.length > 15 ? ', …' : ''}. Give each a level ` +
        `from 1 to 5, as in pipe settings daylio "moods=sad:2, calm:4", and import again.`,
    );
  }
  return score;
}

function readOwnLevels(setting: string): Map<string, number> {
  const pairs = setting
    .split(/[,;]/)
    .map((pair) => pair.trim())
    .filter(Boolean);
  return new Map(
    pairs.map((pair) => {
      const [, name, level] = /^(.+)[:=] *([1-4](?:\.\d+)?|5)$/.exec(pair) ?? [];
      if (name) return [moodKey(name), Number(level)];
      throw new InputError(
        `${quoteCell(pair)} in the setting moods is not a name with a level from 1 to 5`,
        'Write it like sad:2, calm:4',
      );
    }),
  );
}

/** Punctuation and emoji stay: "good" and "good++" are two moods. */
function moodKey(name: string): string {
  return /^[\p{L}\p{M}\s]+$/u.test(name) ? foldText(name) : name.trim().normalize().toLowerCase();
}
