import { defineFilePipe, InputError } from '@shenas/sdk';
import { notesResource, readNote } from '@shenas/sdk/notes';
import { decodeText } from '@shenas/sdk/tables';
import { nameToDate, nameToDates } from './name-date.ts';

const maxBytes = 16 * 2 ** 20;

export default defineFilePipe({
  recognises({ name, folders = [], head }) {
    // A vault's settings, and the notes that were deleted from it.
    if (folders.includes('.obsidian') || folders.includes('.trash')) return 'companion';
    const isMarkdown = /\.(md|markdown)$/i.test(name);
    if (!isMarkdown && !/^---[ \t]*\n[^\n]*:/.test(decodeText(head.subarray(0, 512)))) return 'no';
    if (nameToDates(name).length > 0) return 'yes';
    return isMarkdown ? 'companion' : 'no';
  },
  async buildClient(_credentials, context) {
    const { file, options } = context;
    const date = nameToDate(file.name, options.dateOrder);
    if (file.size > maxBytes) throw new InputError('It is larger than 16 MiB', 'Split the note');
    const note = readNote(await file.bytes());
    if (!note) throw new InputError('It is not text', 'Restore the note from a backup');
    return { context, note: { ...note, path: file.name.normalize(), date } };
  },
  resources: ({ context, note }) => [notesResource([note], 'merge', context)],
});
