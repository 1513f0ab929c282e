import { formatNumber, textToSql } from '@shenas/sdk/browser';
import { numberField } from './fields.ts';
import { untimed, type Kind } from './item.ts';
import { dayRowsSql, type ListedRow, type Row } from './rows.ts';

interface Entry extends Row {
  text: string | null;
  mood: number | null;
  tags: string[] | null;
}

export const journal: Kind = {
  name: 'journal',
  table: 'journal',

  async loadItems({ host, date }) {
    const rows = await host.query<Entry & ListedRow>(dayRowsSql(journal, date, 'date'));
    return rows.map((row) => ({
      kind: journal,
      focus: `entry:${row.id}`,
      id: row.id,
      source: row.source,
      ...untimed,
      title: 'Journal',
      facts: [row.tags?.join(', ') ?? null],
      text: row.text,
      figure: moodOf(row),
      color: '--color-chart-2',
      isCorrected: row.corrected,
      isHidden: row.hidden,
      fields: [numberField('mood', 'Mood', row.mood)],
    }));
  },

  async loadCopies({ host }, { source, id }) {
    const rows = await host.query<Entry>(
      `SELECT source_device, mood FROM metrics.journal_all WHERE source = ${textToSql(source)} AND id = ${textToSql(id)}`,
    );
    return rows.map((row) => ({
      source,
      device: row.source_device,
      key: { id },
      says: moodOf(row) || 'No mood',
      counts: true,
    }));
  },
};

const moodOf = ({ mood }: Entry): string => (mood === null ? '' : `Mood ${formatNumber(mood)}`);
