/**
 * Text that is not Unicode does not say what it is. Each code page is tried on the words that are not ASCII, and
 * judged by whether they come out as words of one language.
 */

const western = ['äöüß', 'àâçéèêëîïôùûüœ', 'áéíóúñü', 'áàâãçéêíóôõú', 'àèéìòù', 'åäöé', 'æøåé', 'áðéíóúýþæö'];
const central = ['ąćęłńóśźż', 'áčďéěíňóřšťúůýžäľĺôŕ', 'áéíóöőúüű', 'čćđšž', 'ăâîşţ'];
const cyrillic = ['абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґ'];

/** The likeliest first. */
const alphabetsByCodePage = {
  'Windows-1252': western,
  'Windows-1250': central,
  'ISO-8859-2': central,
  'Windows-1254': ['çğıi̇öşü'],
  'Windows-1257': ['ąčęėįšųūž', 'āčēģīķļņšūž'],
  Macintosh: western,
  IBM850: western,
  'Windows-1251': cyrillic,
  'Windows-1253': ['αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐ'],
};
export type CodePage = keyof typeof alphabetsByCodePage;

/** The upper half of the DOS code page, which `TextDecoder` lacks. */
const ibm850 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00AD±‗¾¶§÷¸°¨·¹³²■\u00A0';
const usualSigns = /[€£¥§°ºª²½¼¾µ×·«»®©™´‘’“”–—…•№\u00A0\u00AD]/;
const foreignLetter = 0.4;
const sampleBytes = 256 * 1024;
const sampleWords = 300;

export function guessCodePage(bytes: Uint8Array): CodePage {
  const text = Buffer.from(bytes.subarray(0, sampleBytes)).toString('latin1');
  const words = new Set(text.match(/[A-Za-z\x80-\xff]{1,30}/g)?.filter((word) => /[\x80-\xff]/.test(word)));
  const sample = Buffer.from([...words].slice(0, sampleWords).join(' '), 'latin1');
  const usual = countFaults('Windows-1252', sample);
  // A few foreign names are no reason to leave the usual code page.
  let best: { page: CodePage; faults: number } = { page: 'Windows-1252', faults: usual < 1 ? 0 : usual / 3 };
  for (const page of Object.keys(alphabetsByCodePage).slice(1) as CodePage[]) {
    if (best.faults === 0) break;
    const faults = countFaults(page, sample);
    if (faults < best.faults) best = { page, faults };
  }
  return best.page;
}

export function decodeCodePage(page: CodePage, bytes: Uint8Array): string {
  if (page !== 'IBM850') return new TextDecoder(page).decode(bytes);
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/[\x80-\xff]/g, (character) => ibm850.charAt(character.charCodeAt(0) - 0x80));
}

function countFaults(page: CodePage, sample: Uint8Array): number {
  const text = decodeCodePage(page, sample);
  const characters = [...new Set(text.toLowerCase().match(/\P{ASCII}/gu))].filter(
    (one) => !usualSigns.test(one),
  );
  const strangers = alphabetsByCodePage[page].map((alphabet) =>
    characters
      .filter((character) => !alphabet.includes(character))
      .reduce((sum, character) => sum + (/\p{L}/u.test(character) ? foreignLetter : 1), 0),
  );
  return Math.min(...strangers) + text.split(' ').filter(isMisshapen).length;
}

/** A capital or a sign inside a word, two scripts in one, or a run of nothing but accented letters. */
function isMisshapen(word: string): boolean {
  return (
    /\p{Ll}(?!\p{ASCII})\p{Lu}|\p{L}[£¥§°²½¼¾×«»®©™]\p{Ll}|[À-ž]{4}/u.test(word) ||
    // Turkish read as Windows-1252 has Icelandic letters where Icelandic never does.
    /þ$|^ð|[çü].*[ýþð]|[ýþð].*[çü]/i.test(word) ||
    (/[a-z]/i.test(word) && /[\p{Script=Cyrillic}\p{Script=Greek}]/u.test(word))
  );
}
