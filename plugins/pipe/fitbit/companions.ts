const oneOf = (list: string): string =>
  `(${list
    .trim()
    .split(/\s*,\s*/)
    .join('|')})`;

const datedFamilies = oneOf(`Active Zone Minutes, (Daily|Minute) SpO2, (Computed|Device|Wrist) Temperature,
  Heart Rate Variability \\w+, (Daily )?Respiratory Rate Summary, Daily Readiness [\\w ]+, Snore [\\w ]+, Glucose,
  CEDA Data, Body Response \\w+, Moods?, Stress Journal, estimated_oxygen_variation, gps_location`);
const singleFiles =
  oneOf(`sleep_score, Stress Score, Sleep Profile, Activity Goals, Glucose Target Ranges, Trackers,
  Scales, Devices, Profile, Tracker Optional Configuration, \\w+ App Notification Settings, journal_entries,
  Heart Rate Notifications \\w+, Daily Readiness User Properties, Weekly Summary, Account_\\w+_Events_\\d+, User_\\w+,
  User Premium [\\w ]+, menstrual_health_\\w+, mindfulness_\\w+, afib_\\w+, Takeout_?IRN\\w*, CEDA Data`);
const googleTables =
  oneOf(`User[A-Z]\\w+, Coach\\w+, CalibrationStatus\\w+, GoalSettingsHistory, WeeklyFitnessPlans,
  WorkoutSummariesAndRounds, AppContentHistory`);

const names = [
  /^[a-z][a-z_\d]*-\d{4}-\d\d-\d\d\.json$/,
  /^(exercise-\d+|food_logs-\d+|water_logs-\d+|badge|trophy)\.json$/,
  new RegExp(`^${datedFamilies}[ _-]+[\\d()-]+\\.csv$`),
  new RegExp(`^(${singleFiles}|${googleTables}(_[\\d-]+)?)\\.csv$`),
  /^(.+[ _](README|readme)(\.txt)?|archive_browser\.html|Media_.+\.(jpe?g|png))$/,
];
const starts = [
  /^[^\n]*,data source(\n|$)/,
  /^id,full_name,[^\n]*stride_length_walking/,
  /^Time Series Data Export\n/,
];
/** Other exports have dated JSON too. */
const signsOfFitbit = /"(dateTime|logId|logDate|date)"\s*:\s*("\d\d\/\d\d\/\d\d[ "]|\d)|^\s*\[\s*\]\s*$/;
const readHere =
  /^((steps|sleep|weight|resting_heart_rate|exercise)-|User(Sleeps|Exercises)_|steps_\d|weight\.csv)/;
/** The export gains new kinds of file every year. Its folder tells them, where no list of names could. */
const exportFolder = /(^|\/)(Takeout\/(Fitbit|Google Health[^/]*)|MyFitbitData(\.zip)?)(\/|$)/i;
const recordings = /\.(fit|gpx|tcx)$/i;
const withoutEntries = /^\s*(\[\s*\]|no data)\s*$/i;

/** For a file that fits no layout. */
export function isCompanion(name: string, text: string, folders: string[] = []): boolean {
  // A file of ours that has entries but not the known fields must be reported, not passed over.
  if (readHere.test(name)) return withoutEntries.test(text);
  if (exportFolder.test(folders.join('/')) && !recordings.test(name)) return true;
  if (/^\s*no data\s*$/i.test(text) || starts.some((pattern) => pattern.test(text))) return true;
  if (/\d-\d\d\.json$/.test(name) && !signsOfFitbit.test(text)) return false;
  return names.some((pattern) => pattern.test(name));
}
