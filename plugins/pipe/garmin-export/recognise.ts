import { activities, days, hrv, sleep, weights, type Table } from './tables.ts';

const listOfObjects = /^\s*\[\s*[{\]]/;
const wrapper = /^\s*\[?\s*\{\s*"summarizedActivitiesExport"\s*:/;

/** A file is known by its fields, or by its name when its first entries are placeholders. */
const signs: { table: Table; name: RegExp; fields: RegExp[] }[] = [
  {
    table: days,
    name: /^UDSFile_.*\.json$/i,
    fields: [/"calendarDate"/, /"totalSteps"/, /"(includesWellnessData|currentDayRestingHeartRate)"/],
  },
  {
    table: sleep,
    name: /_sleepData\.json$/i,
    fields: [/"calendarDate"/, /"sleepStartTimestampGMT"\s*:\s*"/, /"deepSleepSeconds"/],
  },
  {
    table: weights,
    name: /_userBioMetrics\.json$/i,
    fields: [/"metaData"/, /"calendarDate"/, /"weight"\s*:\s*\{/],
  },
  {
    table: hrv,
    name: /_healthStatusData\.json$/i,
    fields: [/"calendarDate"/, /"metrics"\s*:\s*\[/, /"type"\s*:\s*"HRV"/],
  },
];

const companionNames = [
  /^(Metrics[A-Z]\w+|Training(History|ReadinessDTO)|RunRacePredictions|EnduranceScore|HillScore)_\d.*\.json$/,
  /^(ActivityVo2Max|HydrationLogFile)_\d.*\.json$/,
  /^\d+_(userBioMetricProfileData|bioMetrics_latest|fitnessAgeData|(heartRate|power)Zones)\.json$/,
  /_(personalRecord|gear|workout|trainingPlan|courses_\d+|wellnessActivities|AbnormalHrEvents)\.json$/,
  /^(consentHistory|devicesandcontent|.+-social-profile)\.json$/,
];

export function tableOf(name: string, text: string): Table | undefined {
  if (wrapper.test(text)) return activities;
  if (!listOfObjects.test(text) || /"dailySleepDTO"/.test(text)) return undefined;
  const sign =
    signs.find((each) => each.name.test(name)) ??
    signs.find(({ fields }) => fields.every((field) => field.test(text)));
  return sign?.table;
}

export function isCompanion(name: string, text: string): boolean {
  if (!/^\s*[[{]/.test(text)) return false;
  const isOfAccount = listOfObjects.test(text) && /"userProfileP[kK]"/.test(text);
  return isOfAccount || companionNames.some((pattern) => pattern.test(name));
}
