/** What the two `ecosystem.config.js` files give pm2. */
import type { StartOptions } from 'pm2';
import { coordinatorServiceNames } from './contracts/coordinator.ts';
import { serviceNames } from './contracts/index.ts';
import { coordinatorHomeAt, homeAt } from './home.ts';
import { pm2Apps } from './pm2-apps.ts';

export function sourceOfService(name: string): string {
  return name === 'gateway' ? 'gateway/service.ts' : `services/${name}/service.ts`;
}

export function deviceApps(): StartOptions[] {
  return pm2Apps(homeAt(), serviceNames, sourceOfService);
}

export function coordinatorApps(): StartOptions[] {
  return pm2Apps(
    coordinatorHomeAt(),
    coordinatorServiceNames,
    (name) => `services/coordinator/${name}/service.ts`,
  );
}
