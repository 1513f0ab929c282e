import { createClient, definePipe, linkPages } from '@shenas/sdk';

export default definePipe({
  buildClient: (_credentials, { settings }) => createClient({ baseUrl: settings.url }),
  resources: (api) => [{ name: 'orders', key: ['id'], rows: () => linkPages(api, 'orders') }],
});
