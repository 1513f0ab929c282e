import { createClient, definePipe, numberedPages, type Row } from '@shenas/sdk';

const samples = [
  { id: 1, date: '2026-01-05', distanceKm: 3.2, route: { name: 'Harbour' } },
  { id: 2, date: '2026-01-06', distanceKm: 5.4, route: { name: 'Forest' } },
  { id: 3, date: '2026-01-08', distanceKm: 2.1, route: { name: 'Harbour' } },
];

export default definePipe({
  // package.json declares these. `shenasctl pipe auth` and `shenasctl pipe settings` set them.
  buildClient({ token }, { settings, note }) {
    if (!settings.url) return note('No url is set, so these rows are samples.');
    return createClient({
      baseUrl: settings.url,
      headers: token ? { authorization: `Bearer ${token}` } : {},
    });
  },
  resources: (api) => [
    {
      name: 'walks', // The table raw.my_plugin_walks. Its columns are inferred from the rows.
      key: ['id'],
      mode: 'replace', // Or 'merge' with a `cursor`, to fetch only what is new.
      async *rows() {
        if (api) yield* numberedPages<Row>((page) => api.get('walks', { page }));
        else yield samples;
      },
    },
  ],
});
