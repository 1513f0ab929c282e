import { runCoordinatorService } from '../run.ts';
import { connectState, openBucket } from '../state.ts';
import { openLetterStream } from './letter-stream.ts';
import { createMailboxes } from './mailboxes.ts';
import { createPresence, presenceEntry, presenceSeconds } from './presence.ts';

const done = (work: Promise<void>): Promise<Record<string, never>> => work.then(() => ({}));

await runCoordinatorService('relay', async ({ home, bus, settings }) => {
  const state = await connectState(home, settings);
  const mailboxes = createMailboxes({
    stream: await openLetterStream(state, settings.limits),
    limits: settings.limits,
    allowedBy: (node) => bus.call('registry.allowed', { node }),
  });
  const polls = await openBucket(
    state,
    'polls',
    presenceEntry,
    { seconds: presenceSeconds },
    { rememberedWrites: settings.limits.connections },
  );
  const presence = createPresence(polls, Date.now);
  return {
    actions: {
      'relay.send': ({ from, to, sealed }) => done(mailboxes.send(from, to, Buffer.from(sealed, 'base64'))),
      'relay.collect': async ({ node, after, starts }) => {
        const letters = await mailboxes.collect(node, after);
        // Only now, so that a poll that fails leaves nobody online.
        if (letters && starts) await presence.pollStarted(node, starts.poll, starts.waitMs);
        return letters?.map((letter) => ({ ...letter, sealed: letter.sealed.toString('base64') })) ?? null;
      },
      'relay.acknowledge': ({ node, ids }) => done(mailboxes.acknowledge(node, ids)),
      'relay.keepOnly': ({ node, allowed }) => done(mailboxes.keepOnly(node, allowed)),
      'relay.standing': ({ node, peers }) =>
        Promise.all(
          peers.map(async (peer) => ({
            online: await presence.isOnline(peer),
            waiting: await mailboxes.waiting(node, peer),
          })),
        ),
      'relay.pollEnded': ({ node, poll, dropped }) => done(presence.pollEnded(node, poll, dropped)),
      'relay.leave': ({ node }) => done(presence.leave(node)),
    },
    stop: () => state.nats.close(),
  };
});
