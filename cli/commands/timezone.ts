import { withStack } from '../connect.ts';
import { print } from '../output.ts';

export async function timezone(zone: string | undefined): Promise<void> {
  const { name } = await withStack((bus) =>
    zone === undefined
      ? bus.call('ingestion.getTimezone', {})
      : bus.call('ingestion.setTimezone', { name: zone }),
  );
  await print(name);
}
