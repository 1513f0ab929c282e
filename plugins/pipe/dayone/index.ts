import { defineFilePipe, type Row } from '@shenas/sdk';
import { decodeText, isPlainText } from '@shenas/sdk/tables';
import { readEntries } from './entries.ts';

// The export names each attachment after its MD5 sum.
const attachmentName = /^[\da-f]{32}\.[^.]*$/i;
const mediaEnding = /\.(jpe?g|png|gif|hei[cf]|webp|tiff?|mov|mp4|m4[av]|aac|mp3|wav|pdf)$/i;
const emptyJournal =
  /^\{("metadata":\{"version":"[\d.]+"\},"entries":\[\]|"entries":\[\],"metadata":\{"version":"[\d.]+"\})\}$/;

/** Fields come in any order, and one long entry may fill the head before its date appears. */
function isJournal(text: string): boolean {
  if (!/^\s*\{/.test(text) || !/"entries"\s*:\s*\[/.test(text)) return false;
  const has = (names: string): boolean => new RegExp(`"(${names})"\\s*:`).test(text);
  return (
    (has('creationDate') && has('uuid|starred') && has('timeZone|starred|metadata')) ||
    has('creationOSName|creationDeviceType') ||
    (has('metadata') && /"richText"\s*:\s*"\{/.test(text)) ||
    emptyJournal.test(text.replace(/\s/g, ''))
  );
}

export default defineFilePipe<Row[]>({
  recognises({ name, head }) {
    const text = decodeText(head);
    if (isJournal(text)) return 'yes';
    return attachmentName.test(name) && (mediaEnding.test(name) || !isPlainText(text)) ? 'companion' : 'no';
  },
  buildClient: async (_credentials, context) => readEntries(await context.file.bytes(), context),
  resources: (entries) => [
    {
      name: 'entries',
      key: ['uuid'],
      mode: 'merge',
      columns: {
        uuid: 'text',
        created_at: 'timestamp',
        time_zone: 'text',
        date: 'date',
        text: 'text',
        tags: 'list',
        starred: 'boolean',
        is_all_day: 'boolean',
      },
      async *rows() {
        yield entries;
      },
    },
  ],
});
