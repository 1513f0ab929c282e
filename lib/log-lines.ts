export interface LogLine extends Record<string, unknown> {
  service: string;
  level: string;
  msg: string;
  time?: string;
}

const natsLine = /^\[(\d+)\] (\d{4})\/(\d\d)\/(\d\d) ([\d:.]+) \[(\w{3})\] (.*)$/;
const natsLevels: Record<string, string> = { INF: 'info', WRN: 'warn', ERR: 'error', FTL: 'fatal' };

/** Services write JSON, nats-server its own format, and a crashing Node plain text. */
export function parseLogLine(service: string, line: string): LogLine {
  const plain = { service, level: 'text', msg: line };
  const [, pid, year, month, day, clock, level = '', msg] = natsLine.exec(line) ?? [];
  if (msg !== undefined) {
    const time = new Date(`${year}-${month}-${day}T${clock}`).toISOString();
    return { time, service, pid: Number(pid), level: natsLevels[level] ?? 'debug', msg };
  }
  try {
    return line.startsWith('{') ? { ...plain, ...(JSON.parse(line) as Partial<LogLine>) } : plain;
  } catch {
    return plain;
  }
}

export function formatLogLine({
  time,
  service,
  level,
  msg,
  format: _format,
  pid: _pid,
  ...details
}: LogLine): string {
  const pairs = Object.entries(details).map(
    ([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  return [time ?? '-', service, level, msg, ...pairs].join(' ');
}
