import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodeText, findTable, readRows } from '@shenas/sdk/tables';
import fc from 'fast-check';
import iconv from 'iconv-lite';

const text = 'Datum;Empfänger\n2025-04-14;Café 5 €\n';
const cellsOf = (content) => readRows(content).map(({ cells }) => cells);

test('every encoding and line end gives the same text', () => {
  for (const encoding of ['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be', 'cp1252']) {
    for (const addBOM of encoding.startsWith('utf32') ? [true] : [true, false]) {
      for (const end of ['\n', '\r\n', '\r', '\r\r\n']) {
        assert.equal(
          decodeText(iconv.encode(text.replaceAll('\n', end), encoding, { addBOM })),
          text,
          encoding,
        );
      }
    }
  }
});

test('a declared encoding is used, unless the bytes are UTF-8', () => {
  for (const declared of [
    '<?xml version="1.0" encoding="windows-1250"?>Łódź',
    'OFXHEADER:100\nCHARSET:1250\nŁódź',
  ]) {
    assert.equal(decodeText(iconv.encode(declared, 'cp1250')), declared);
    assert.equal(decodeText(Buffer.from(declared)), declared);
  }
});

test('a sample cut inside a character stays UTF-8', () => {
  assert.match(decodeText(Buffer.from('Müller Straße €').subarray(0, -1)), /^Müller Straße/);
});

test('any cells come back under any separator', () => {
  const cell = fc.stringMatching(/^[a-z][a-z ,;|"\n]{0,8}[a-z]$/);
  fc.assert(
    fc.property(
      fc.array(cell, { minLength: 1 }),
      fc.constantFrom(',', ';', '\t', '|'),
      (names, separator) => {
        const rows = names.map((name) => ['2025-04-14', name, '-1,50']);
        const written = rows.map((row) =>
          row.map((value) => `"${value.replaceAll('"', '""')}"`).join(separator),
        );
        assert.deepEqual(cellsOf(written.join('\n')), rows);
      },
    ),
    { seed: 1 },
  );
});

test('commas in prose and decimals do not outvote semicolons', () => {
  assert.deepEqual(cellsOf('14.04.2025;a, b, c, d;-3,10'), [['14.04.2025', 'a, b, c, d', '-3,10']]);
});

test('sep=, titles, empty rows and repeated headers are set aside, and lines keep their numbers', () => {
  const table = findTable(readRows('sep=;\nTitle\n\na;b\n;\n1;5" nail\na;b\n'), (cells) => cells[0] === 'a');
  assert.deepEqual(table.titles, [{ line: 2, cells: ['Title'] }]);
  assert.deepEqual(table.rows, [{ line: 6, cells: ['1', '5" nail'] }]);
});

test('an open quotation is an error', () => {
  assert.throws(() => readRows('a,b\n1,"cut'), /after line 1 is never closed/);
});

test('a code page that is not declared is told by its words', () => {
  for (const [page, text] of [
    ['windows-1252', 'Café Müller;Größe;5 €'],
    ['windows-1252', 'Þjónustugjöld;Úttekt með korti'],
    ['windows-1250', 'Żabka Łódź;Płatność kartą;Wpływy'],
    ['iso-8859-2', 'Příchozí úhrada;Žižkov;Poštovní spořitelna'],
    ['windows-1251', 'Оплата товаров;Перевод'],
    ['windows-1253', 'Αγορά με κάρτα;Μισθός'],
    ['windows-1254', 'Alışveriş;Maaş ödemesi;Açıklama'],
    ['macintosh', 'Café Müller;Gebühr;Bäckerei'],
  ]) {
    const letters = new TextDecoder(page).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
    assert.equal(decodeText(Uint8Array.from(text, (letter) => letters.indexOf(letter))), text, page);
  }
});
