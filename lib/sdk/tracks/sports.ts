import { foldText } from '../tables/text.ts';

/** The FIT pipe's names, each with what apps call it. The first that fits wins, so the specific come first. */
const patternBySport: Record<string, RegExp> = {
  e_biking: /\be ?(mountain )?bik|electri(que|ca)|elettrica|eletrica/,
  motorcycling: /motor ?(cycl|bik|rad)/,
  horseback_riding: /horse/,
  cross_country_skiing: /nordi|cross country ski|langlauf|(ski|esqui|sci) d[ei] fond|roller ?ski/,
  snowboarding: /snowboard/,
  snowshoeing: /snowshoe|schneeschuh|raquettes|raquetas/,
  water_skiing: /water ?ski/,
  alpine_skiing: /\b(ski|skiing|skifahren|esqui|sci)\b|alpineski/,
  ice_skating: /ice skat|eislauf|schlittschuh|glace|hielo|schaatsen/,
  inline_skating: /inline|roller|en linea/,
  stand_up_paddleboarding: /stand ?up|^sup$|paddleboard/,
  kayaking: /ka[yj]ak/,
  canoeing: /cano[ea]|kanu/,
  paddling: /paddl/,
  rowing: /\brow(ing)?\b|ruder|aviron|\bremo\b|canottaggio|roeien/,
  kitesurfing: /kite/,
  windsurfing: /windsurf/,
  surfing: /surf/,
  sailing: /\bsail|segeln|voile|\bvela\b/,
  swimming: /swim|schwimm|nata[tc]|nuot|zwem|плаван|заплыв|スイム|水泳|游泳/,
  hiking: /\bhik|wander|randonn|senderis|excursi|escursion|trilha$|хайкинг|ハイキンク|徒步/,
  cycling:
    /\bride\b|cycl|\bbik(e|ing)|mountainbike|\b(mtb|vtt)\b|radfahr|radeln|gravel|\bvelo|bici|cicl|pedal|fiets|^rit$|вело|заезд|ライト|骑行|騎行/,
  running:
    /\b(trail)?run(ning)?\b|jog|lauf|course a pied|^(course|trail)\b|carrera|corsa|corrida|hardlo|бег|ランニンク|跑步/,
  walking: /walk|spazier|gehen|marche|camin[ah]|cammin|wandel|ходьба|ウォーキンク|步行|健走/,
  strength_training: /weight|strength|kraft|gewicht|poids|muscula|\bpes(as|i|o)\b|kracht/,
  stair_climbing: /stair|stepper/,
  rock_climbing: /climb|kletter|escalad|arrampic/,
  mountaineering: /mountaineer/,
  elliptical: /ellipti|eliptic|crosstrainer/,
  hiit: /hiit|high intensity/,
  yoga: /[yi]oga/,
  pilates: /pilates/,
  table_tennis: /table tennis|tischtennis|tennis de table/,
  tennis: /tenn?is/,
  soccer: /soccer|^football$|fußball|futbol|calcio/,
  golf: /golf/,
  badminton: /badminton/,
  squash: /squash/,
  padel: /padel/,
  pickleball: /pickleball/,
  basketball: /basketball/,
  volleyball: /volleyball/,
  dance: /danc(e|ing)/,
  training: /workout|training|crossfit|entrainement|entrenamiento|allenamento|treino/,
};

/** The sport that a label such as `Trail Run`, `road_biking` or `Radfahrt` means, or `other`. */
export function labelToSport(label: string | undefined): string {
  const words = foldText((label ?? '').slice(0, 100).replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '));
  return Object.entries(patternBySport).find(([, pattern]) => pattern.test(words))?.[0] ?? 'other';
}
