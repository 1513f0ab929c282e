const tables = `applications bikes blocks clubs comments components connected_apps contacts email_preferences events
  favorites flags followers following general_preferences global_challenges goals group_challenges intercom_tickets
  kudos local_legend_segments logins media memberships metering mobile_device_identifiers monthly_recap_achievements
  orders partner_opt_outs photos posts privacy_zones profile reactions routes segment_feedback segments shoes
  social_settings starred_routes starred_segments structured_details support_tickets visibility_settings`;
const tableNames = new Set(tables.split(/\s+/).map((name) => `${name}.csv`));
const otherNames = [
  /^(messaging|community_content|community_personal_data)\.json$/,
  /^(categories_of_personal_information_we_collect|information_we_disclose_for_a_business_purpose)\.pdf$/,
  /^profile\.(jpg|png)$/,
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.(jpe?g|png|gif|heic|webp|mp4|mov)$/i,
];
/** Named after the athlete's number. Other services put a year or a date there. */
const exportFolder =
  /^export_(?!20\d\d([01]\d([0-3]\d)?)?\b|[0-3]\d[0-3]\d20\d\d\b)\d{3,9}( \(\d+\))?(\.zip)?$/;
const toImport = /^activities\.csv$|\.(fit|gpx|tcx)(\.gz)?$/i;
/** Strava's headings say whose date they are, as `Comment Date` does. */
const ownSheet = /^\s*"?(date|day|datum|tag|fecha|data|dato)"?\s*[,;\t|]/i;

/** By name, since the export's file names are the same in every language and its headers are not. */
export function isCompanion(name: string, text: string, folders: string[] = []): boolean {
  if (folders.some((folder) => exportFolder.test(folder)) && !toImport.test(name)) return true;
  return tableNames.has(name) ? !ownSheet.test(text) : otherNames.some((pattern) => pattern.test(name));
}
