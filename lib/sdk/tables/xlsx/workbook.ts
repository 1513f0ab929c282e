/** Reads the values of an xlsx workbook (ECMA-376) as rows of text. Formulas are never run: their saved results are read. */
import { posix } from 'node:path';
import { elementAt, elementsAt, textAt, type XmlElement } from '../../xml/element.ts';
import { cleanCell, sampleRows, type TableRow } from '../delimited.ts';
import type { Sheet, SheetOptions } from '../sheets.ts';
import { quoteCell } from '../text.ts';
import { numberToText, readFormats, type NumberFormat } from './formats.ts';
import { assertWithin } from './limits.ts';
import { damagedWorkbook, openParts, type Parts } from './parts.ts';

interface Book {
  strings: string[];
  formats: NumberFormat[];
  isFrom1904: boolean;
  cellsRead: number;
}

/** Stands for a formula that was saved without its result, in the style of a spreadsheet's own errors. */
const uncalculated = '#UNCALCULATED!';

export function readWorkbook(bytes: Uint8Array, { sample = false, note }: SheetOptions): Sheet[] {
  const parts = openParts(bytes);
  const path = parts.paths.find((name) => /^xl\/workbook\d*\.xml$/.test(name)) ?? 'xl/workbook.xml';
  const [workbook] = parts.read(path);
  const links = readLinks(parts, path);
  const linked = (type: string, records?: string[]): Iterable<XmlElement> => {
    const link = links.find((each) => each.type === type);
    return link && parts.paths.includes(link.path) ? parts.read(link.path, records) : [];
  };
  const [styles] = linked('styles');
  const book: Book = {
    strings: Array.from(linked('sharedStrings', ['si']), richText).slice(0, -1),
    formats: readFormats(styles),
    isFrom1904: /^(1|true)$/.test(elementAt(workbook, 'workbookPr')?.attributes.date1904 ?? ''),
    cellsRead: 0,
  };
  const listed = elementsAt(workbook, 'sheets', 'sheet');
  assertWithin(listed.length, 'sheets');
  return listed.flatMap(({ attributes }) => {
    const { name = '', state = 'visible' } = attributes;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const link = links.find((each) => each.id === id);
    if (!link) throw damagedWorkbook(`the sheet ${quoteCell(name)} is missing`);
    if (link.type !== 'worksheet') return [];
    if (state === 'visible')
      return [{ name, rows: readSheet(parts.read(link.path, ['row']), book, sample), isEnded: true }];
    note?.(`The hidden sheet ${quoteCell(name)} was left out.`);
    return [];
  });
}

function readLinks(parts: Parts, workbookPath: string): { id: string; type: string; path: string }[] {
  const [root] = parts.read(`xl/_rels/${posix.basename(workbookPath)}.rels`);
  return elementsAt(root, 'Relationship').map(({ attributes: { Id = '', Type = '', Target = '' } }) => ({
    id: Id,
    type: posix.basename(Type),
    path: posix.resolve('/xl', Target).slice(1).toLowerCase(),
  }));
}

function readSheet(elements: Iterable<XmlElement>, book: Book, sample: boolean): TableRow[] {
  const rows: TableRow[] = [];
  let line = 0;
  let seen = 0;
  for (const element of elements) {
    if (element.name !== 'row' || (sample && ++seen > sampleRows)) break;
    line = Number(element.attributes.r) || line + 1;
    const cells: string[] = [];
    let column = -1;
    for (const cell of elementsAt(element, 'c')) {
      column = columnOf(cell.attributes.r) ?? column + 1;
      const text = cellText(cell, book);
      if (!text) continue;
      assertWithin((book.cellsRead += Math.max(1, column + 1 - cells.length)), 'cells');
      while (cells.length < column) cells.push('');
      cells[column] = text;
    }
    if (cells.length > 0) rows.push({ line, cells });
  }
  return rows;
}

/** `AB12` is in column 27, counted from 0. */
function columnOf(reference = ''): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0];
  return letters
    ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
    : undefined;
}

function cellText(cell: XmlElement, { strings, formats, isFrom1904 }: Book): string {
  const { t: type = 'n', s: style = '0' } = cell.attributes;
  if (type === 'inlineStr') return richText(elementAt(cell, 'is'));
  const value = textAt(cell, 'v');
  if (value === undefined) return type !== 'str' && elementAt(cell, 'f') ? uncalculated : '';
  if (type === 'b') return /^(1|true)$/.test(value) ? 'TRUE' : 'FALSE';
  if (type === 's') {
    const text = strings[Number(value)];
    if (text === undefined) throw damagedWorkbook('a cell refers to a text that it lacks');
    return text;
  }
  const isNumber = type === 'n' && Number.isFinite(Number(value));
  return isNumber ? numberToText(Number(value), formats[Number(style)], isFrom1904) : cleanCell(value);
}

/** Text in several styles comes in runs. A pronunciation guide, `rPh`, is no part of it. */
function richText(element: XmlElement | undefined): string {
  const runs = [...elementsAt(element, 't'), ...elementsAt(element, 'r', 't')];
  const text = runs.map((run) => run.text).join('');
  return cleanCell(
    text
      .replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
      .replace(/\r\n?/g, '\n'),
  );
}
