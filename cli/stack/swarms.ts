import { coordinatorServiceNames, type CoordinatorServiceName } from '../../lib/contracts/coordinator.ts';
import { serviceNames, type ServiceName } from '../../lib/contracts/index.ts';
import type { Role } from '../../lib/home.ts';

export type SwarmService = ServiceName | CoordinatorServiceName;

/** What runs in each kind of home, beside its nats-server. */
export const swarms: Record<Role, { serviceNames: readonly SwarmService[]; pm2File: string }> = {
  device: { serviceNames, pm2File: 'ecosystem.config.js' },
  coordinator: { serviceNames: coordinatorServiceNames, pm2File: 'deploy/coordinator/ecosystem.config.js' },
};
