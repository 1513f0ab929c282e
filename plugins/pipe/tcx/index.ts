import { defineFilePipe } from '@shenas/sdk';
import { trackResources } from '@shenas/sdk/tracks';
import { xmlRoot } from '@shenas/sdk/xml';
import { readTracks, rootName } from './tracks.ts';

export default defineFilePipe({
  recognises: ({ head }) => (xmlRoot(head)?.name === rootName ? 'yes' : 'no'),
  buildClient: async (_credentials, context) =>
    trackResources(await readTracks(context), context.options.timezone),
  resources: (resources) => resources,
});
