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
    name: /(_user|^user_)bioMetrics\.json$/i,
    fields: [/"metaData"/, /"calendarDate"/, /"weight"\s*:\s*\{/],
  },
  {
    table: hrv,
    name: /_healthStatusData\.json$/i,
    fields: [/"calendarDate"/, /"metrics"\s*:\s*\[/, /"type"\s*:\s*"HRV"/],
  },
];

const companionNames = [
  /^(Metrics[A-Z]\w+|Training[A-Z]\w+|RunRacePredictions|EnduranceScore|HillScore)_\d.*\.json$/,
  /^(ActivityVo2Max|HydrationLogFile|CyclingAbility|RunningTolerance)_\d.*\.json$/,
  // The account's number or address, perhaps after a span of days, then what the file holds.
  /^(\d{4}-\d\d-\d\d_\d{4}-\d\d-\d\d_)?(\d{6,10}|[^\s@]+@[\w.-]+\.[a-z]{2,})[_-]\w[\w-]*\.json$/,
  /^\d+_(userBioMetricProfileData|bioMetrics_latest|fitnessAgeData|(heartRate|power)Zones)\.json$/,
  /_(personalRecord|gear|workout|trainingPlan|courses_\d+|wellnessActivities|AbnormalHrEvents)\.json$/,
  /_(DeviceBackups|weekly_training_report)\.json$/,
  /^(consentHistory|devicesandcontent|customer|events|orders|UserGoal_.+|Golf-[A-Z_]+|.+-social-profile)\.json$/,
  /^user_(contact|profile|profile_suica|reminders|settings)\.json$/,
];
/** The export gains new kinds of file every year. Its folders tell them, where no list of names could. */
const exportFolder =
  /^(DI_[A-Z_]+|DI-(Connect|GOLF)[\w-]*|IT_(CONSENT_HISTORY|DEVICE_AND_CONTENT|FORMS|GLOBAL_EVENT|ORDERS)|INREACH|customer_data)$/;
const recordings = /\.(fit|gpx|tcx)$/i;
const profileImage = /-profile-image-(large|medium|small)\.(jpe?g|png)$/;

export function tableOf(name: string, text: string): Table | undefined {
  if (wrapper.test(text)) return activities;
  if (!listOfObjects.test(text) || /"dailySleepDTO"/.test(text)) return undefined;
  const sign =
    signs.find((each) => each.name.test(name)) ??
    signs.find(({ fields }) => fields.every((field) => field.test(text)));
  return sign?.table;
}

function isOurs(name: string): boolean {
  return name.endsWith('_summarizedActivities.json') || signs.some((sign) => sign.name.test(name));
}

export function isCompanion(name: string, text: string, folders: string[] = []): boolean {
  // A file of ours that has entries but not the known fields must be reported, not passed over.
  if (isOurs(name)) return /^[\s[\]{}]+$/.test(text);
  if (folders.some((folder) => exportFolder.test(folder)) && !recordings.test(name)) return true;
  if (!/^\s*[[{]/.test(text)) return profileImage.test(name);
  const isOfAccount = listOfObjects.test(text) && /"userProfileP[kK]"/.test(text);
  return isOfAccount || companionNames.some((pattern) => pattern.test(name));
}
