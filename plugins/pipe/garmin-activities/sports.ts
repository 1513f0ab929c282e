import { foldText } from '@shenas/sdk/tables';

/** Words of Garmin's translated activity types, without accents, as FIT's sports. The first match wins. */
const sportByWords: [RegExp, string][] = [
  [/^(other|sonstige|andere|autre|otro|altro|outro|overig|ovrigt|annet|andet|inne|uncategori)/, 'other'],
  [/multi ?(sport|deporte)|triat/, 'multisport'],
  [/transition|wechsel/, 'transition'],
  [/swim|schwimm|zwem|nata[tc]|nuoto|simning|svøm|pływ|plavani|uinti|плаван|スイム|游泳/, 'swimming'],
  [
    /cross country (\w+ )?ski|skate ski|langlauf|(ski de|esqui de|sci di) fond|langdskid|langrenn/,
    'cross_country_skiing',
  ],
  [/^snowboard/, 'snowboarding'],
  [/snow ?shoe|schneeschuh|raquettes/, 'snowshoeing'],
  [/water ?ski|wasserski/, 'water_skiing'],
  [/\bski(ing|en|fahren)?\b|esqui|\bsci\b/, 'alpine_skiing'],
  [/inline/, 'inline_skating'],
  [/skating|eislauf|schlittschuh|schaats|patin/, 'ice_skating'],
  [/^moto/, 'motorcycling'],
  [/ellip|ellit|elipt|crosstrainer/, 'elliptical'],
  [/\be ?(bik|mountain|mtb)|electri/, 'e_biking'],
  [/mountaineer|bergsteig|alpinis/, 'mountaineering'],
  [
    /cycl|bik[ei]|bmx|radfahr|rennrad|fiets|wielren|velo|vtt|cicl|bici|cykl|sykl|kolar|rower|pyorail|вело|サイク|バイク|骑/,
    'cycling',
  ],
  [/hik(e|ing)|wandern|randonn|senderis|escursion|vandr|ハイキング|徒步/, 'hiking'],
  [/walk|gehen|wandel|marche|camin|cammin|promenad|\bgang\b|chod|chuze|kavely|ходьба|ウォー|步行/, 'walking'],
  [
    /run|lauf|hardl|loopband|lopen|course|carrera|correr|corsa|corrida|lopning|løp|løb|bieg|\bbeh|juoksu|trail|tapis|бег|ラン|跑/,
    'running',
  ],
  [/strength|kraft|kracht|muscu|fuerza|forza|forca|styrke|siłow|筋/, 'strength_training'],
  [/\brow|ruder|roei|aviron|rameur|\bremo\b|vogat|canottag|\brodd/, 'rowing'],
  [/stair|trepp|escali|stepper/, 'stair_climbing'],
  [/floor climb/, 'floor_climbing'],
  [/climb|boulder|kletter|klimm|escalad|arrampic/, 'rock_climbing'],
  [/stand ?up|\bsup\b/, 'stand_up_paddleboarding'],
  [/ka[yj]ak/, 'kayaking'],
  [/paddling|paddeln/, 'paddling'],
  [/[ck]ardio/, 'cardio_training'],
  [/[yji]oga/, 'yoga'],
  [/breath|atem|respira/, 'breathing'],
  [/soccer|fußball|fussball|voetbal|futbol|calcio|^football$/, 'soccer'],
  [/table tennis|tischtennis/, 'table_tennis'],
  [/tenn?is/, 'tennis'],
  [/sailing|segeln|zeilen|voile/, 'sailing'],
  [/\bdive\b|tauch|plongee/, 'diving'],
];

const sameAsInFit = new Set(
  `american_football archery badminton baseball basketball boating boxing cricket dance disc_golf driving fishing
  fitness_equipment flying golf hiit horseback_riding hunting jump_rope lacrosse meditation mixed_martial_arts
  mobility padel pickleball pilates racquetball rugby snorkeling squash surfing volleyball windsurfing`.split(
    /\s+/,
  ),
);

export function sportName(type: string): string | undefined {
  const words = foldText(type);
  const key = words.replaceAll(' ', '_');
  if (sameAsInFit.has(key)) return key;
  // Folding takes the voicing marks off Japanese letters.
  const written = type.toLowerCase();
  return sportByWords.find(([pattern]) => pattern.test(words) || pattern.test(written))?.[1];
}
