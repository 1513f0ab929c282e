export const json = ['--json', 'print JSON'] as const;
export const yes = ['-y, --yes', 'do not ask'] as const;
