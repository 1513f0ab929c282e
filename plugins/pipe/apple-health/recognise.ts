import type { FileSample, Recognition } from '@shenas/sdk';
import { encodingOf } from './decode.ts';

/** By content, since the export's file names are translated. */
export function recognise({ name, folders = [], head }: FileSample): Recognition {
  const encoding = encodingOf(head);
  const text = new TextDecoder(encoding.startsWith('utf-16') ? encoding : 'utf-8').decode(head).trimStart();
  if (!text.startsWith('<')) {
    const isAttachment = folders.at(-2) === 'apple_health_export' && !/\.gpx$/i.test(name);
    return isAttachment || isElectrocardiogram(name, text) || isClinicalRecord(name, text)
      ? 'companion'
      : 'no';
  }

  const markup = text.replace(/<!--[^]*?(?:-->|$)/g, '');
  const root = /<(?:!DOCTYPE\s+)?([A-Za-z][\w:.-]*)/.exec(markup)?.[1];
  if (root === 'HealthData') return 'yes';
  if (root === 'gpx' && /\screator\s*=\s*["']Apple Health Export/.test(markup)) return 'companion';
  const fromHealthApp = /cda\.xml$/i.test(name) || /Health Data Export|HKQuantityTypeIdentifier/.test(markup);
  return root === 'ClinicalDocument' && fromHealthApp ? 'companion' : 'no';
}

/** Its labels are translated too, so this looks for the name, the device and the unit. */
function isElectrocardiogram(name: string, text: string): boolean {
  const signs = [
    /^ecg_\d{4}-\d\d-\d\d.*\.csv$/i.test(name),
    /[,;]"?Watch\d+,\d/.test(text),
    /[,;]"?[µμ]V"?\s*$/m.test(text),
  ];
  return signs.filter(Boolean).length >= 2 || (signs[0] === true && /hertz|\bHz\b/i.test(text));
}

function isClinicalRecord(name: string, text: string): boolean {
  return /^[A-Z][A-Za-z]+-.+\.json$/.test(name) && /"resourceType"\s*:/.test(text);
}
