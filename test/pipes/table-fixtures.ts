import { zipSync } from 'fflate';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import pipe from '../../plugins/pipe/table/index.ts';

/** `found` is like `04-14 steps=8 mood=3; 04-15 steps=9`. */
export async function readTable(bytes, options = {}) {
  const result = await runFilePipe(pipe, { name: 'file', bytes }, { options });
  const days = result.tables.days.map(({ date, readings }) =>
    [date.replace('2025-', ''), ...Object.entries(JSON.parse(readings)).map((pair) => pair.join('='))].join(
      ' ',
    ),
  );
  return { ...result, found: days.toSorted().join('; '), said: result.notes.join('\n') };
}

const formatIds = { date: 14, duration: 46, percent: 9, kilos: 164 };

/** A number with one of the formats above. */
export function formatted(format, value) {
  return { xml: `<c s="${Object.keys(formatIds).indexOf(format) + 1}"><v>${value}</v></c>` };
}

/** The parts of an xlsx workbook. A cell is a text, a number, or `{xml}`. */
export function workbookParts(sheets, properties = '') {
  const strings = [];
  const cellToXml = (cell) =>
    cell.xml ??
    (typeof cell === 'number'
      ? `<c><v>${cell}</v></c>`
      : `<c t="s"><v>${strings.push(`<si><t>${cell}</t></si>`) - 1}</v></c>`);
  const link = (id, type, target) => `<Relationship Id="${id}" Type="http://x/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  return {
    '[Content_Types].xml': '<Types/>',
    'xl/workbook.xml': `<workbook xmlns:r="r"><workbookPr ${properties}/><sheets>${names
      .map(
        (name, at) =>
          `<sheet name="${name}" r:id="s${at}" state="${name === 'Hidden' ? 'hidden' : 'visible'}"/>`,
      )
      .join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${[
      link('a', 'styles', 'styles.xml'),
      link('b', 'sharedStrings', '/xl/sharedStrings.xml'),
      ...names.map((_, at) => link(`s${at}`, 'worksheet', `worksheets/${at}.xml`)),
    ].join('')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;kg a day&quot;"/></numFmts><cellXfs>${[
      0,
      ...Object.values(formatIds),
    ]
      .map((id) => `<xf numFmtId="${id}"/>`)
      .join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [
        `xl/worksheets/${at}.xml`,
        `<worksheet><sheetData>${rows.map((row) => `<row>${row.map(cellToXml).join('')}</row>`).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/sharedStrings.xml': `<sst>${strings.join('')}</sst>`,
  };
}

export function pack(parts) {
  const files = Object.entries(parts).map(([path, content]) => [path, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { mtime: '2025-01-01' }));
}

export const workbook = (sheets, properties) => pack(workbookParts(sheets, properties));
