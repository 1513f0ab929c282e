import { definePipe, type Row } from '@shenas/sdk';
import { connect, unexpected } from './api.ts';
import { daysResource } from './days.ts';

interface User extends Row {
  courses?: Row[] | null;
  streakData?: Record<string, Row | null> | null;
}

const fields = 'id,username,streak,totalXp,creationDate,timezone,currentCourseId,streakData,courses';

function courseToRow({ id, title, xp, learningLanguage, fromLanguage }: Row): Row {
  const [, learning, from] = /^DUOLINGO_([^_]+)_([^_]+)$/.exec(String(id)) ?? [];
  return {
    id,
    title,
    xp,
    learning_language: learningLanguage ?? learning?.toLowerCase(),
    from_language: fromLanguage ?? from?.toLowerCase(),
  };
}

export default definePipe({
  async buildClient({ token = '' }, { settings, timezone }) {
    const read = connect(token, settings.url || undefined);
    const user: User | null = await read('', { fields });
    if (user?.id == null) throw unexpected('profile');
    // Duolingo ends a day by the account's zone.
    return {
      read,
      user,
      timezone: typeof user.timezone === 'string' && user.timezone ? user.timezone : timezone,
    };
  },
  resources: ({ read, user, timezone }) => [
    {
      name: 'profile',
      key: ['id'],
      mode: 'replace',
      columns: {
        id: 'text',
        username: 'text',
        streak: 'integer',
        streak_start: 'date',
        longest_streak: 'integer',
        total_xp: 'integer',
        current_course_id: 'text',
      },
      async *rows() {
        yield {
          id: String(user.id),
          username: user.username,
          streak: user.streak,
          streak_start: user.streakData?.currentStreak?.startDate,
          longest_streak: user.streakData?.longestStreak?.length,
          total_xp: user.totalXp,
          current_course_id: user.currentCourseId,
        };
      },
    },
    {
      name: 'courses',
      key: ['id'],
      // A reply that does not list courses says nothing about those that are stored.
      mode: user.courses ? 'replace' : 'merge',
      columns: { id: 'text', title: 'text', xp: 'integer', learning_language: 'text', from_language: 'text' },
      async *rows() {
        yield (user.courses ?? []).map(courseToRow);
      },
    },
    daysResource(read, timezone, user.creationDate),
  ],
});
