import { workloads } from '../load/workloads.ts';
import { optionsOf, sendNext } from './scenario.ts';

const workload = workloads.coordinator;
export const options = optionsOf(workload);
export default (): void => sendNext(workload);
