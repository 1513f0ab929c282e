import type { Plan, WorkloadName } from './workloads.ts';

/** A running server, ready for its workloads. */
export interface Stage {
  plan(name: WorkloadName, requests: number): Plan;
  /** Runs `work` with whatever must go on beside that workload. */
  during?<T>(name: WorkloadName, work: () => Promise<T>): Promise<T>;
}
