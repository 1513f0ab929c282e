const tables = `applications bikes blocks clubs comments components connected_apps contacts email_preferences events
  flags followers following general_preferences global_challenges goals group_challenges intercom_tickets kudos
  local_legend_segments logins media memberships mobile_device_identifiers monthly_recap_achievements orders
  partner_opt_outs photos posts privacy_zones profile reactions routes segments shoes social_settings
  starred_routes starred_segments structured_details support_tickets visibility_settings`;
const names = new Set([...tables.split(/\s+/).map((name) => `${name}.csv`), 'messaging.json', 'profile.jpg']);
const medium = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.(jpe?g|png|mp4|mov)$/i;

/** By name, since the export's file names are the same in every language and its headers are not. */
export function isCompanion(name: string): boolean {
  return names.has(name) || medium.test(name);
}
