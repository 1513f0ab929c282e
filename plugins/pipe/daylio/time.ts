import { InputError } from '@shenas/sdk';
import { quoteCell, type Cell } from '@shenas/sdk/tables';

// As phones write them with a 12-hour clock, without spaces and points.
const morning = /^(am?|vorm|fm|ap|dop|de|öö|πμ|дп|上午|凌晨|清晨|早上|午前|오전)$/;
const afternoon = /^(pm?|nachm|em|ip|odp|du|ös|μμ|пп|中午|下午|傍晚|晚上|午後|오후)$/;

/** `HH:MM`, so that an entry keeps its key when the phone changes between 12 and 24 hours. */
export function readTime({ line, text }: Cell): string {
  const [, before, hours, minutes, after] =
    /^(\D*)(\d\d?)\s?[:.h]\s?([0-5]\d)(?:[:.][0-5]\d)?(\D*)$/.exec(text) ?? [];
  const hour = hourOfDay(Number(hours), `${before}${after}`.replace(/[\s.']/g, '').toLowerCase());
  if (hour !== undefined) return `${String(hour).padStart(2, '0')}:${minutes}`;
  throw new InputError(`Line ${line}: ${quoteCell(text)} is not a time of day`, 'Write it like 21:30');
}

function hourOfDay(written: number, half: string): number | undefined {
  if (morning.test(half)) return written <= 12 ? written % 12 : undefined;
  if (afternoon.test(half)) return written < 24 ? (written % 12) + 12 : undefined;
  return written <= 24 && /^(|h|uhr|kl)$/.test(half) ? written % 24 : undefined;
}
