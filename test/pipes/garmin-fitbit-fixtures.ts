export const json = (name, value) => ({ name, bytes: JSON.stringify(value, null, 1) });
export const csv = (name, ...lines) => ({ name, bytes: `${lines.join('\n')}\n` });

const activity = (activityId, activityType, minute, fields) => {
  const startTimeGmt = Date.UTC(2025, 2, 1, 22, minute);
  return { activityId, activityType, startTimeGmt, startTimeLocal: startTimeGmt + 9 * 3_600_000, ...fields };
};
const weighing = (sequence, weight) => ({
  metaData: { calendarDate: '2025-03-02T00:00:00.0', sequence },
  weight,
});

export const garminFiles = [
  json('UDSFile_2025-03-01_2025-06-09.json', [
    {
      calendarDate: { date: 'Mar 1, 2025 12:00:00 AM' },
      totalSteps: 9000,
      restingHeartRate: 50,
      currentDayRestingHeartRate: 48,
    },
    { calendarDate: '2025-03-02', includesWellnessData: false },
  ]),
  json('2025-03-01_2025-06-09_1_sleepData.json', [
    { retro: false },
    {
      calendarDate: '2025-03-01',
      sleepStartTimestampGMT: '2025-02-28T22:00:00.0',
      sleepEndTimestampGMT: '2025-03-01T05:00:00.0',
    },
    {
      calendarDate: '2025-03-02',
      deepSleepSeconds: 3600,
      lightSleepSeconds: 18_000,
      remSleepSeconds: 3600,
      awakeSleepSeconds: 900,
    },
  ]),
  json('1_userBioMetrics.json', [
    weighing(2, { weight: 70_100 }),
    weighing(1, { weight: 70_900 }),
    weighing(3),
  ]),
  json('1_healthStatusData.json', [
    {
      calendarDate: '2025-03-02',
      metrics: [
        { type: 'HR', value: 60 },
        { type: 'HRV', value: 51 },
      ],
    },
  ]),
  json('me_0_summarizedActivities.json', [
    {
      summarizedActivitiesExport: [
        activity(1, 'multi_sport', 0, { duration: 1_800_000, distance: 450_000 }),
        activity(2, 'lap_swimming', 0, { parentId: 1, duration: 600_000, distance: 50_000 }),
        activity(3, 'trail_running', 10, { parentId: 1, duration: 1_200_000, distance: 400_000 }),
      ],
    },
  ]),
];

export const activitiesCsv = csv(
  'Activities.csv',
  'Aktivitätstyp,Datum,Favorit,Titel,Distanz,Kalorien,Zeit',
  'Krafttraining,2025-07-04 07:00:00,false,"Kraft","0,00","200","00:40:00"',
  'Bahnlauf,2025-07-03 07:00:00,false,"Bahn","5.000","350","00:25:00"',
  'Schwimmbadschwimmen,2025-07-02 07:00:00,true,"Bad","1.500","--","00:30:00"',
  'Laufen,2025-01-02 00:10:05,false,"Spät, kalt","10,02","1.010","00:50:00,5"',
);

const night = {
  logId: 1,
  dateOfSleep: '2025-03-02',
  startTime: '2025-03-01T23:00:00.000',
  endTime: '2025-03-02T06:30:00.000',
  minutesAsleep: 400,
};
const nap = {
  ...night,
  logId: 2,
  startTime: '2025-03-02T14:00:00.000',
  endTime: '2025-03-02T14:40:00.000',
  minutesAsleep: 30,
};

export const fitbitFiles = [
  json('steps-2025-02-01.json', [{ dateTime: '03/01/25 18:00:00', value: '40' }]),
  json('steps-2025-03-02.json', [
    { dateTime: '03/02/25 04:59:00', value: '60' },
    { dateTime: '03/03/25 12:00:00', value: '0' },
  ]),
  csv(
    'steps_2025-03-01.csv',
    'timestamp,steps,data source',
    '2025-03-01T18:00:00Z,140,Watch',
    '2025-03-05T18:00:00Z,300,Watch',
    '2025-03-05T18:00:10Z,280,Phone',
  ),
  json('sleep-2025-02-01.json', [night]),
  json('sleep-2025-03-02.json', [nap, night]),
  csv(
    'UserSleeps_2025-03-01.csv',
    'sleep_id,minutes_asleep,start_utc_offset,sleep_start,end_utc_offset,sleep_end',
    '8,401,-05:00,2025-03-02 04:00:00+0000,-05:00,2025-03-02 11:30:00+0000',
    '9,390,+09:00,2025-03-04 14:00:00+0000,+09:00,2025-03-04 21:00:00+0000',
  ),
  json('resting_heart_rate-2025-03-01.json', [
    { dateTime: '03/01/25 00:00:00', value: { date: '03/01/25', value: 55.5, error: 6 } },
    { dateTime: '03/02/25 00:00:00', value: { date: null, value: 0, error: 0 } },
  ]),
  csv(
    'daily_resting_heart_rate.csv',
    'timestamp,beats per minute,data source',
    '2025-03-05T00:00:00Z,57,App',
  ),
  csv(
    'Daily Heart Rate Variability Summary - 2025-03-02.csv',
    'timestamp,rmssd,nremhr,entropy',
    '2025-03-02T00:00:00,41.5,54,2.3',
  ),
  json('weight-2025-03-01.json', [
    { logId: 1, weight: 154, bmi: 22.8, date: '03/01/25', time: '23:59:59' },
    { logId: 2, weight: 70, bmi: 22.9, date: '03/02/25', time: '07:00:00' },
  ]),
  csv('weight.csv', 'timestamp,weight grams,data source', '2025-03-06T02:00:00Z,71200,Scale'),
  json('exercise-0.json', [
    {
      logId: 5,
      activityName: 'Laufen',
      activityTypeId: 90_009,
      startTime: '03/02/25 01:00:00',
      duration: 1_600_000,
      activeDuration: 1_500_000,
      distance: 2,
      distanceUnit: 'Mile',
    },
  ]),
  csv(
    'UserExercises_2025-03-01.csv',
    'exercise_id,exercise_start,exercise_end,utc_offset,activity_name,tracker_total_distance_mm',
    '6,2025-03-02T01:00:02Z,2025-03-02T01:26:40Z,-05:00,Run,3218000',
    '7,2025-03-05T23:30:00Z,2025-03-06T00:30:00Z,+09:00,Outdoor Bike,20000000',
  ),
];

export const fitbitReport = csv(
  'fitbit_export_20200323.csv',
  'Body\nDate,Weight,BMI,Fat',
  '"21-03-2020","70.5","22.9","0"',
  '"22-03-2020","70.5","22.9","0"',
  '\nFoods\nDate,Calories In',
  '"21-03-2020","0"',
  '\nActivities\nDate,Calories Burned,Steps,Distance,Floors',
  '"21-03-2020","2,500","10,123","7.5","3"',
  '"22-03-2020","1,700","0","0","0"',
  '\nSleep\nStart Time,End Time,Minutes Asleep,Minutes Awake,Number of Awakenings',
  '"21-03-2020 11:15PM","22-03-2020 7:00AM","420","45","3"',
);
