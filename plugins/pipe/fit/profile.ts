// The message and field numbers of the FIT profile that this pipe reads.
export const timestampField = 253;

export const fileId = { number: 0, type: 0, serial: 3, timeCreated: 4 };
export const sport = { number: 12, sport: 0, subSport: 1 };
export const session = {
  number: 18,
  startTime: 2,
  sport: 5,
  subSport: 6,
  elapsedMs: 7,
  timerMs: 8,
  distanceCm: 9,
  calories: 11,
  averageHr: 16,
  maxHr: 17,
  ascentM: 22,
};
export const lap = {
  number: 19,
  startTime: 2,
  elapsedMs: 7,
  timerMs: 8,
  distanceCm: 9,
  sport: 25,
  subSport: 39,
};
export const record = {
  number: 20,
  latitude: 0,
  longitude: 1,
  altitude: 2,
  heartRate: 3,
  distanceCm: 5,
  packedSpeedDistance: 8,
  enhancedAltitude: 78,
};
export const event = { number: 21, event: 0, type: 1 };
export const weightScale = { number: 30, weight: 0 };
export const activity = { number: 34, localTime: 5 };
export const monitoring = {
  number: 55,
  cycles: 3,
  activityType: 5,
  cycles16: 9,
  localTime: 11,
  typeAndIntensity: 24,
  timestamp16: 26,
  durationMin: 29,
};
export const monitoringInfo = { number: 103, localTime: 0 };
export const timestampCorrelation = { number: 162, localTime: 3 };
export const monitoringHr = { number: 211, currentDayRestingHr: 1 };
export const sleepInfo = { number: 273, localTime: 2 };
export const sleepLevel = { number: 275, level: 0 };

export const fileTypes = { activity: 4, course: 6, segment: 34 };
export const events = { timer: 0, sleep: 74 };
export const eventTypes = { start: 0, stop: 1, stopAll: 4, stopDisable: 8, stopDisableAll: 9 };
