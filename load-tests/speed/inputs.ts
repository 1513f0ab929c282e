/** Seeded inputs, each with the answer that reading it must give. */
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';

const firstSecond = Date.UTC(2012, 0) / 1000;

export function createRandom() {
  let state = 1;
  return (below: number) => Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * below);
}

/** A type, its unit, its share of the records, and its least and greatest value. */
const kinds = [
  ['HeartRate', 'count/min', 0.4, 48, 170],
  ['ActiveEnergyBurned', 'Cal', 0.3, 1, 30],
  ['BasalEnergyBurned', 'Cal', 0.1, 1, 30],
  ['StepCount', 'count', 0.1, 5, 900],
  ['DistanceWalkingRunning', 'm', 0.1, 3, 700],
] as const;
const watch = 'name:Apple Watch, manufacturer:Apple Inc., model:Watch, hardware:Watch6,2, software:10.1&gt;';
const motion = '>\n  <MetadataEntry key="HKMetadataKeyHeartRateMotionContext" value="1"/>\n </Record>';
const twoDigits = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'));
const dateByDay = new Map<number, string>();

function appleTime(second: number) {
  const date = dateByDay.getOrInsertComputed(Math.floor(second / 86_400), (day) =>
    new Date(day * 86_400_000).toISOString().slice(0, 10),
  );
  const [hours, minutes] = [Math.floor(second / 3600) % 24, Math.floor(second / 60) % 60];
  return `${date} ${twoDigits[hours]}:${twoDigits[minutes]}:${twoDigits[second % 60]} +0100`;
}

/** An export.zip as the Health app writes it: by type, then by time, about 420 bytes a record. */
export async function writeHealthExport(path: string, records: number) {
  const random = createRandom();
  const answer = { records: 0, total: 0, steps: 0, bytes: 0 };
  function* pieces() {
    let text =
      '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE HealthData [\n]>\n<HealthData locale="en_GB">\n';
    for (const [type, unit, share, least, most] of kinds) {
      // A million records span three years.
      const gap = Math.round(95 / share / Math.max(1, records / 4e6));
      for (let index = 0; index < Math.round(records * share); index++) {
        const start = firstSecond + index * gap + random(gap / 2);
        const end = type === 'HeartRate' ? start : start + 1 + random(gap / 2 - 1);
        const value = least + random(most - least);
        answer.records++;
        answer.total += value;
        if (type === 'StepCount') answer.steps += value;
        text +=
          ` <Record type="HKQuantityTypeIdentifier${type}" sourceName="Kim’s Apple Watch" sourceVersion="10.1"` +
          ` device="&lt;&lt;HKDevice: 0x28${random(2 ** 28).toString(16)}&gt;, ${watch}" unit="${unit}"` +
          ` creationDate="${appleTime(end + random(600))}" startDate="${appleTime(start)}"` +
          ` endDate="${appleTime(end)}" value="${value}"${type === 'HeartRate' ? motion : '/>'}\n`;
        if (text.length < 2 ** 20) continue;
        answer.bytes += Buffer.byteLength(text);
        yield text;
        text = '';
      }
    }
    answer.bytes += Buffer.byteLength(text);
    yield `${text}</HealthData>\n`;
  }
  const zip = new yazl.ZipFile();
  const xml = Readable.from(pieces(), { objectMode: false });
  zip.addReadStream(xml, 'apple_health_export/export.xml', { compressionLevel: 1, forceZip64Format: true });
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
  return answer;
}

/** A wandering pulse, read every 3 to 7 seconds by one of two devices. */
export function heartRates(count: number) {
  const random = createRandom();
  let [second, value] = [firstSecond, 70];
  return Array.from({ length: count }, (_, index) => {
    second += 3 + random(5);
    value = Math.min(180, Math.max(45, value + random(7) - 3));
    return { time: second * 1000, source: index % 5000 < 4000 ? 'Apple Watch' : 'Polar H10', value };
  });
}
