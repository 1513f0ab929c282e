export interface ImportOptions {
  /** An IANA name. The host fills in the person's own when they gave none. */
  timezone: string;
  dateOrder?: 'dmy' | 'mdy';
  distanceUnit?: 'km' | 'mi';
  account?: string;
  currency?: string;
  decimalMark?: 'point' | 'comma';
  /** A heading, or a column's number from 1. */
  amountColumn?: string;
  dateColumn?: string;
  /** The sign with which a statement writes money going out. */
  spending?: 'negative' | 'positive';
  /** What 7:30 is. */
  durations?: 'h:mm' | 'm:ss';
  /** What to make of several rows a day: `sum`, `mean` or `last`, or by metric: `cups=sum,others=mean`. */
  perDay?: string;
  /** The options that were given for an earlier file of this shape, and not for this one. */
  remembered?: string[];
}
