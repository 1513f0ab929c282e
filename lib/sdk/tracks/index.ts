export * from './garmin-sports.ts';
export * from './distance-unit.ts';
export * from './points.ts';
export * from './resources.ts';
export * from './sports.ts';
export * from './values.ts';
