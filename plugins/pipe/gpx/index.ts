import { defineFilePipe } from '@shenas/sdk';
import { trackResources } from '@shenas/sdk/tracks';
import { xmlRoot } from '@shenas/sdk/xml';
import { readTracks, rootName } from './tracks.ts';

export default defineFilePipe({
  recognises({ head }) {
    if (xmlRoot(head)?.name !== rootName) return 'no';
    return isWholeWithoutPoints(head) ? 'companion' : 'yes';
  },
  buildClient: async (_credentials, context) =>
    trackResources(await readTracks(context), context.options.timezone),
  resources: (resources) => resources,
});

/** Exports hold such files for workouts that found no position. */
function isWholeWithoutPoints(head: Uint8Array): boolean {
  const text = new TextDecoder().decode(head);
  return text.includes('</gpx>') && !/trkpt|rtept|wpt/.test(text);
}
