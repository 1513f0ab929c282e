export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);
}

export function amountText(value: number, unit: string): string {
  const size = Math.abs(value);
  const maximumFractionDigits = size < 1 ? 2 : size < 10 ? 1 : 0;
  return `${value.toLocaleString('en', { maximumFractionDigits })} ${unit}`.trim();
}

export function percentText(share: number): string {
  return `${Number((share * 100).toFixed(1))}%`;
}
