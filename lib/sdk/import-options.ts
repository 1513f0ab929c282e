export interface ImportOptions {
  /** An IANA name. The host fills in the person's own when they gave none. */
  timezone: string;
  dateOrder?: 'dmy' | 'mdy';
  distanceUnit?: 'km' | 'mi';
  account?: string;
  currency?: string;
}
