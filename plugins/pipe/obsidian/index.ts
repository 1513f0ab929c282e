import { definePipe } from '@shenas/sdk';
import { notesResource } from '@shenas/sdk/notes';
import { readDailyNotes } from './daily-notes.ts';
import { readLayout } from './layout.ts';

// Each sync reads every daily note and replaces the last, so that edits and deletions of any age arrive.
export default definePipe({
  async buildClient(_credentials, context) {
    const vault = context.folder('vault');
    return { context, vault, layout: await readLayout(vault, context.settings) };
  },
  resources: ({ context, vault, layout }) => [
    notesResource(readDailyNotes(vault, layout, context), 'replace', context),
  ],
});
